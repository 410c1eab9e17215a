package document

import (
	"regexp"
	"strings"
)

// Comments lists a text's comments, each from its #. It errs towards finding too
// many: a # after a space in a text of several lines counts as one.
func Comments(text string) []string {
	if !strings.Contains(text, "#") {
		return nil
	}
	quotedOrComment := regexp.MustCompile(`(?m)(?:^[ \t]*|[:,\[{-][ \t]*)(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*')|(?:^|[ \t])(#.*)`)
	var comments []string
	for _, match := range quotedOrComment.FindAllStringSubmatch(text, -1) {
		if match[1] != "" {
			comments = append(comments, strings.TrimSpace(match[1]))
		}
	}
	return comments
}

// LostComments lists the comments of one text that another lacks.
func LostComments(before, after string) []string {
	kept := map[string]int{}
	for _, comment := range Comments(after) {
		kept[comment]++
		// A line that was switched off carries its old comment inside the new one.
		for _, inner := range Comments(comment[1:]) {
			kept[inner]++
		}
	}
	var lost []string
	for _, comment := range Comments(before) {
		if kept[comment]--; kept[comment] < 0 {
			lost = append(lost, comment)
		}
	}
	return lost
}
