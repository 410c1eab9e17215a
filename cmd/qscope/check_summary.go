package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

func printCheck(w io.Writer, s *model.Scenario, loads *engine.OfferedLoads, changes []string, verdicts []methodVerdict) {
	const mostInFull, mostOfMany, mostInTable, mostChanges = 12, 3, 20, 12
	fmt.Fprintln(w, s.Name)
	if s.About != "" {
		printParagraph(w, s.About)
	}
	printParagraph(w, scenarioInWords(s))

	order := make([]int, len(s.Nodes))
	for i := range order {
		order[i] = i
	}
	described := order
	if len(order) > mostInFull {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(loads.Nodes[b].Peak, loads.Nodes[a].Peak) })
		described = order[:mostOfMany]
		fmt.Fprintf(w, "\nThe %d most loaded nodes:\n", mostOfMany)
	}
	for _, i := range described {
		fmt.Fprintf(w, "\n%s\n", s.Nodes[i].Name)
		for _, line := range nodeInWords(s, &s.Nodes[i]) {
			printHanging(w, fmt.Sprintf("  %-10s", line[0]), line[1])
		}
	}
	if len(changes) > 0 {
		fmt.Fprintln(w, "\nChanges, which every figure here includes:")
		fmt.Fprintln(w, "  "+strings.Join(firstOf(changes, mostChanges), "\n  "))
	}
	fmt.Fprintln(w)
	printLoads(w, s, loads, order[:min(len(order), mostInTable)])
	fmt.Fprintln(w)
	printMethods(w, s, verdicts)
}

// printHanging wraps text beside a label.
func printHanging(w io.Writer, label, text string) {
	indent := ansi.StringWidth(label)
	fmt.Fprintln(w, label+strings.ReplaceAll(ansi.Wordwrap(text, 100-indent, ""), "\n", "\n"+strings.Repeat(" ", indent)))
}

// firstOf cuts a long list short, and says so in its last item.
func firstOf(items []string, most int) []string {
	if len(items) <= most {
		return items
	}
	return append(slices.Clone(items[:most-1]), "and "+model.FormatNumber(float64(len(items)-most+1))+" more")
}

func printLoads(w io.Writer, s *model.Scenario, loads *engine.OfferedLoads, listed []int) {
	table := [][]string{{"node", "servers", "demand", "mean load", "peak load", "at"}}
	for _, i := range listed {
		load, at := &loads.Nodes[i], ""
		if load.Peak > load.Mean*(1+1e-9) {
			at = s.FormatTime(load.PeakAt)
		}
		table = append(table, []string{
			s.Nodes[i].Name, rangeInWords(s, &s.Nodes[i].Servers, serversText), s.FormatRate(load.Rate), shareText(load.Mean), shareText(load.Peak), at,
		})
	}
	printTable(w, "lrrrrl", table)
	if len(listed) < len(s.Nodes) {
		fmt.Fprintf(w, "These are the %d most loaded nodes of %s. --format csv gives them all.\n", len(listed), model.FormatNumber(float64(len(s.Nodes))))
	}
	fmt.Fprintln(w)
	printParagraph(w, "Load is demand over capacity, as if nobody waited, abandoned or retried. "+loadsInWords(s, loads))
}

func loadsInWords(s *model.Scenario, loads *engine.OfferedLoads) string {
	const mostNamed, full = 5, 1 + 1e-9
	var always, atTimes, unreached, sentences []string
	started := slices.ContainsFunc(s.Nodes, func(n model.Node) bool { return n.Initial > 0 })
	for i, load := range loads.Nodes {
		switch name := s.Nodes[i].Name; {
		case math.IsNaN(load.Mean):
			return ""
		case load.Mean > full:
			always = append(always, name)
		case load.Peak > full:
			atTimes = append(atTimes, name)
		case load.Rate == 0 && !started:
			unreached = append(unreached, name)
		}
	}
	say := func(format string, names []string) {
		if len(names) > 0 {
			sentences = append(sentences, fmt.Sprintf(format, strings.Join(firstOf(names, mostNamed), ", ")))
		}
	}
	say("Over the whole horizon, demand exceeds capacity at %s.", always)
	say("For part of the time, demand exceeds capacity at %s.", atTimes)
	if len(sentences) == 0 {
		sentences = append(sentences, "It stays within 100% everywhere.")
	}
	say("Nobody reaches %s.", unreached)
	for _, loop := range loads.ClosedLoops[:min(len(loads.ClosedLoops), mostNamed)] {
		names := make([]string, len(loop))
		for k, node := range loop {
			names[k] = s.Nodes[node].Name
		}
		say("No route leads out of the loop through %s.", names)
	}
	return strings.Join(sentences, " ")
}

// printMethods gives each reason once, after all the methods that it rules out.
func printMethods(w io.Writer, s *model.Scenario, verdicts []methodVerdict) {
	var reasons []string
	methods := map[string][]string{}
	for _, v := range verdicts {
		if !v.Applies && methods[v.Reason] == nil {
			reasons = append(reasons, v.Reason)
		}
		methods[v.Reason] = append(methods[v.Reason], string(v.Method))
	}
	printParagraph(w, fmt.Sprintf("Methods that apply: %s. auto picks %s.", strings.Join(methods[""], ", "), engine.Resolve(s, engine.Auto)))
	for _, reason := range reasons {
		printParagraph(w, fmt.Sprintf("Not %s: %s.", strings.Join(methods[reason], ", "), strings.TrimSuffix(reason, ".")))
	}
}
