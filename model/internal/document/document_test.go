package document

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// everyday holds texts that the plain parser must take itself.
var everyday = []string{
	"",
	"# only a comment\n",
	"---\na: 1\nb:\n  - x\n  - y: 2\n    z: [1, 2]\nc:\n- - 1\n  - 2\n- # nothing\n-\n  d: ~\n",
	`{"a":1,"b":[true,null,-2e3,"x\n\u00e9\"y"],"c":{}}`,
	"{\n\t\"a\": [\n\t\t1\n\t]\n}\n",
	"a: {b: 10:00, c d: 'it''s', e: [[0, 1], [2, 3],],}  # why\nf: x#y = 2 @ 10:00..14:00\n",
	"base: &base {x: 1, y: 2}\nuse:\n  <<: *base\n  y: 3\nlist: &l\n  - &one 1\n  - *one\nboth: {<<: [*base, {z: 4}], l: *l}\n",
	"名前: 受付\n\"quoted key\" : 'null'\nempty:\n",
}

// unusual holds valid YAML that is left to the library.
var unusual = []string{
	"a: >\n  folded\n  text\n", "a: one\n  two\n", "a: !!str 1\n", "? a\n: 1\n", "a: {b}\n", "a: [b: 1]\n",
	"%YAML 1.1\n---\na: 1\n...\n", "a:\t1\n", `a: "\x41"`, "- &k a: 1\n", "a: 1\n---\n",
}

func sameLines(a, b *Value) bool {
	for i := range a.Items {
		if !sameLines(&a.Items[i], &b.Items[i]) {
			return false
		}
	}
	return a.Kind != Scalar || a.Line == b.Line
}

func TestPlainParserTakesEverydayTextAndAgreesWithTheLibrary(t *testing.T) {
	for _, text := range everyday {
		plain, stoppedAt, err := parsePlain(text)
		general, generalErr := parseGeneral(text)
		if stoppedAt != 0 || err != nil || generalErr != nil || !plain.Equal(&general) || !sameLines(&plain, &general) {
			t.Errorf("%q: stopped at %d, %v, %v\n%v\n%v", text, stoppedAt, err, generalErr, plain, general)
		}
	}
	for _, text := range unusual {
		if root, err := Parse(text); err != nil || len(root.Items) == 0 {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzPlainAgreesWithLibrary(f *testing.F) {
	for _, text := range append(everyday, unusual...) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		plain, stoppedAt, err := parsePlain(text)
		if stoppedAt != 0 || err != nil {
			return
		}
		general, err := parseGeneral(text)
		// The library refuses some JSON: surrogate pairs, a tab that starts a line,
		// and a key that is very long or not on the line of its colon.
		lenient := len(text) > 1000 || strings.Contains(text, `\`) ||
			strings.ContainsAny(text, "[{") && (strings.Contains(text, "\t") || strings.Contains(strings.ReplaceAll(text, " ", ""), "\n:"))
		if err != nil && !lenient || err == nil && !plain.Equal(&general) {
			t.Errorf("%q: %v\n%v\n%v", text, err, plain, general)
		}
	})
}

func TestMergeKeysYieldToOwnAndEarlierKeys(t *testing.T) {
	root, _ := Parse("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {<<: [*a, *b], x: 3}\n")
	want, _ := Parse("{x: 3, y: 1, z: 2}")
	if got := root.Get("c"); !got.Equal(&want) {
		t.Errorf("got %v", got)
	}
}

func TestJSONSurrogatePairs(t *testing.T) {
	if root, err := Parse(`{"a": "\ud83d\ude91"}`); err != nil || root.Get("a").Text != "🚑" {
		t.Errorf("got %v, %v", root, err)
	}
}

func TestErrorsNameTheLineAndTheCure(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := 1; i < 40; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [*a%d, *a%d]\n", i, i, i-1, i-1)
	}
	for _, c := range []struct {
		text string
		line int
		want string
	}{
		{"a:\n  - b: 1\n\tc: 2\n", 3, "not tabs"},
		{"a:\n  - b: 1\n    c: 2\n   d: 3\n", 4, "indentation"},
		{"a: 1\nb: {c: 1\nd: 2\n", 2, "missing comma or bracket"},
		{"a: 1\nb: \"open\nc: 2\n", 2, "close the quotation"},
		{"a: 1\nname: Ward: east\n", 2, "put quotes"},
		{"a: 1\nb: \"C:\\data\"\n", 2, "backslash"},
		{"a: 1\nb: *nowhere\n", 2, "define the anchor"},
		{"a: 1\nb: \x1b[2J\n", 2, "control character"},
		{"```yaml\na: 1\n```\n", 1, "backticks"},
		{"// mine\na: 1\n", 1, "with #"},
		{"a:\u00a01\nb: 2\n", 1, "no-break space"},
		{"a: 1\n---\nb: 2\n", 2, "second document"},
		{"a: &a [*a]\n", 1, "inside the value"},
		{"a: !!seq &a [*a]\n", 1, "inside the value"},
		{"a: {<<: 1}\n", 1, "merges maps only"},
		{bomb, 22, "aliases expand"},
		{"z: !!str x\n" + bomb, 23, "aliases expand"},
		{strings.Repeat("[", 1e6), 1, "nested more than 32"},
		{strings.Repeat("- ", 1e6), 1, "nested more than 32"},
		{"!!seq " + strings.Repeat("[", 50) + strings.Repeat("]", 50), 1, "nested more than 32"},
		{"a: !!seq [" + strings.Repeat("1,", maxMarks) + "]", 1, "a file this large"},
	} {
		if _, err := Parse(c.text); err == nil || err.Line != c.line || !strings.Contains(err.Message, c.want) {
			t.Errorf("%.40q: got %v, want line %d and %q", c.text, err, c.line, c.want)
		}
	}
}

func TestEditorKeepsTheLayout(t *testing.T) {
	for _, c := range []struct {
		before string
		keep   int
		after  string
	}{
		{"# top\nh: 1  # why\nn:\n  - a  # last\n\n# end\n", 0, "# top\nh: 1  # why\ns: 2m\nn:\n  - a  # last\nc:\n  - x += 1\n  - \"y: 2\"\n\n# end\n"},
		{"h: 1\ns: '5'  # step\nc:\n- old  # kept\n# aside\n- gone  # with it\nn: 1", 1, "h: 1\ns: 2m  # step\nc:\n- old  # kept\n# aside\n# - gone  # with it\n- x += 1\n- \"y: 2\"\nn: 1"},
		{"h: 1\ns:\nc:\nn: 1\n", 0, "h: 1\ns: 2m\nc:\n  - x += 1\n  - \"y: 2\"\nn: 1\n"},
		{"h: 1\nn: 1\nc: []\n", 0, "h: 1\ns: 2m\nn: 1\nc:\n  - x += 1\n  - \"y: 2\"\n"},
		{"h: 1\nn: 1\nc: [old]  # é\n", 1, "h: 1\ns: 2m\nn: 1\nc: [old, \"x += 1\", \"y: 2\"]  # é\n"},
		{`{"h": 1, "n": [{"a": "]"}]}`, 0, `{"h": 1, "s": "2m", "n": [{"a": "]"}], "c": ["x += 1", "y: 2"]}`},
		{"{\n  \"n\": [],\n  \"h\": 1\n}\n", 0, "{\n  \"n\": [],\n  \"c\": [\"x += 1\", \"y: 2\"],\n  \"h\": 1,\n  \"s\": \"2m\"\n}\n"},
		{"é: >\n  two\n  lines\nh: &h 1\nn:\n- &d {a: 1}\n- b: 2\n  <<: *d\n", 0, "é: >\n  two\n  lines\nh: &h 1\ns: 2m\nn:\n- &d {a: 1}\n- b: 2\n  <<: *d\nc:\n  - x += 1\n  - \"y: 2\"\n"},
	} {
		e, _ := NewEditor(c.before)
		e.Set("s", "2m", "h")
		e.SetList("c", c.keep, []string{"x += 1", "y: 2"}, "n")
		if got := e.Text(); got != c.after {
			t.Errorf("got\n%s\nwant\n%s", got, c.after)
		}
	}
}

func TestEditorWillNotChangeAnAliasByAccident(t *testing.T) {
	e, _ := NewEditor("h: &h 1\nn: *h\n")
	e.Set("h", "2", "")
	var got map[string]int
	if err := json.Unmarshal([]byte(e.Text()), &got); err != nil || got["h"] != 2 || got["n"] != 1 {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzEditor(f *testing.F) {
	for _, text := range append(everyday, unusual...) {
		f.Add(text + "\nh: 1\nn: 2\nc: [a, b]\n")
		f.Add("c:\n- a\nn: 2\nh: 1\n" + text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := NewEditor(text)
		if err != nil || e.Root.Get("h") == nil || e.Root.Get("n") == nil {
			return
		}
		keep := 0
		if old := e.Root.Items[e.find("c")+1]; old.Kind == List && e.find("c") >= 0 {
			keep = len(old.Items) / 2
		}
		e.Set("s", "2m", "h")
		e.SetList("c", keep, []string{"x"}, "n")
		root, err := Parse(e.Text())
		if err != nil || root.Get("s").Text != "2m" || len(root.Get("c").Items) != keep+1 {
			t.Errorf("%q became %q: %v", text, e.Text(), err)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	text := "nodes:\n" + strings.Repeat("  - {name: n1, servers: 200, service: {rate: 1.25}, routes: {n2: 0.25, n3: 0.25, n4: 0.25, n5: 0.25}}\n", 1000)
	for name, parse := range map[string]func(string) (Value, *Error){"plain": Parse, "library": parseGeneral} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := parse(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestCommentsAreToldFromText(t *testing.T) {
	text := "# one\nname: \"desk #2\" # two\nb: Bob's # it's three\nc: ['x # y', \"\\\" # z\", a#b]\n  #four: 'x'\n"
	if got, want := strings.Join(Comments(text), "|"), "# one|# two|# it's three|#four: 'x'"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
