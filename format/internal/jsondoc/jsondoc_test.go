package jsondoc

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

func write(p kernel.Problem) (string, error) {
	var text strings.Builder
	out := bufio.NewWriter(&text)
	err := Write(out, p, nil)
	out.Flush()
	return text.String(), err
}

// rewrite returns each problem of a stream as it is written, or its fault.
func rewrite(r io.Reader) []string { return rewriteWith(r, 2) }

func rewriteWith(r io.Reader, workers int) (all []string) {
	stream := &source.Stream{Reader: bufio.NewReaderSize(r, 16), Size: 2000} // a wrong size must do no harm
	in := Input{File: source.File{Name: "in"}, Stream: stream, Workers: workers}
	var decoder Decoder
	for _, d := range slices.Concat(slices.Collect(in.Problems())...) {
		stored, err := decoder.Decode(in.File, &d)
		stored.Problem.Name = cmp.Or(stored.Problem.Name, "in")
		var text string
		if err == nil {
			text, err = write(stored.Problem)
		}
		if err != nil {
			text = err.Error()
		}
		all = append(all, strings.TrimSpace(text))
	}
	return all
}

const second = `{"format":"mmkp-problem","version":2,"name":"in","sense":"max",` +
	`"dimensions":[{"name":"c\"}","max":4},{"min":1}],"classes":[{"take":{"min":2},"items":[` +
	`{"name":"7","value":1.5,"weights":{"c\"}":2,"w2":3},"copies":4},{"value":2,"weights":[5,6]}]},` +
	`{"optional":true,"take":{"min":3,"max":3},"items":[{"value":0,"weights":{},"copies":"Infinity"}]}]}`

func TestEverySpellingGivesTheSameProblem(t *testing.T) {
	for _, text := range []string{second, `[{"classes": [
		{"items": [{"weights": {"W2": "3", "c\u0022}": 2e0}, "copies": 4.0, "value": 15e-1, "name": 7},
			{"Value": 2, "weights": [5, 6], "copies": 1, "name": null}], "take": {"min": 2, "max": null}},
		{"take": 3, "optional": true, "items": [{"value": 0, "weights": {}, "copies": Infinity}]}],
		"dimensions": [{"name": "c\"}", "max": 4, "min": -Infinity}, {"min": 1}]}]`,
	} {
		if got := rewrite(iotest.OneByteReader(strings.NewReader(text))); len(got) != 1 || got[0] != second {
			t.Errorf("got %s", got)
		}
	}
}

// withItem returns a problem of some dimensions and one item.
func withItem(dimensions, item string) string {
	return `{"dimensions":[` + dimensions + `],"classes":[{"name":"x","items":[` + item + `]}]}`
}

var faults = []struct{ text, want string }{
	{
		withItem(`{"name":"a"}`, "\n"+`{"value":1,"weights":{"b":1}}`),
		`in:2: classes[0] "x", items[0]: weights: there is no dimension "b"; the names are "a"`,
	},
	{withItem(`{"name":"a"}`, `{"value":1,"weights":{"a":1,"A":2}}`), `the weight of "a" is given twice`},
	{withItem(`{"name":"a"},{"name":"a"}`, `{"value":1,"weights":{"a":1}}`), "more than one dimension"},
	{withItem(`{},{}`, `{"value":1,"weights":[1,2,3]}`), "has 3 weights, but the problem has 2"},
	{withItem(`{},{}`, `{"value":1,"weights":[1,2x]}`), `weights[1]: "2x" is not a number`},
	{withItem(`{},{}`, `{"value":1,"weights":[1,]}`), "in place of a value"},
	{withItem(`{},{}`, `{"value":1,"weights":[1 2]}`), "in place of a comma or ]"},
	{`{"dimensions":[{"max":1,"max":2}],"classes":[]}`, `dimensions[0]: the field "max" is given twice`},
	{`{"classes":[{"items":[{"value":1,"copies":0}]}]}`, "a whole number from 1"},
	{`{"classes":[{"take":{"min":1.5},"items":[]}]}`, "a whole number from 0"},
	{`{"classes":[{"take":1e19,"items":[]}]}`, "a whole number from 0 to " + strconv.Itoa(math.MaxInt)},
	{`{"classes":[{"take":{"min":2,"max":1},"items":[]}]}`, "cannot take from 2 to 1"},
	{`{"classes":[{"optional":"no","items":[]}]}`, `"optional" cannot be a JSON string`},
	{`{"classes":[{"name":"x"}]}`, `classes[0] "x" has no "items"`},
	{`{"classes":[{"items":[{"value":1} {"value":2}]}]}`, "in place of a comma or ]"},
	{`{"name":"x","status":"optimal","format":"mmkp-solution"}`, "expected an mmkp-problem"},
}

func TestHugeCountsAreReadExactly(t *testing.T) {
	count := strconv.Itoa(math.MaxInt - 2)
	got := rewrite(strings.NewReader(
		`{"classes":[{"take":` + count + `,"items":[{"value":1,"copies":` + count + `}]}]}`))
	if strings.Count(got[0], count) != 3 {
		t.Fatal(got)
	}
}

// mixedLines are what a stream may hold, the bad and the odd too.
var mixedLines = []string{
	second, second + " " + second, second + ",", second[:90], source.ByteOrderMark + second, withItem("", "\n"),
	withItem(`{}`, `{"value":-0.50,"weights":[123456789012345678]},{"value":7.,"weights":[1234567890123456789]}`),
	"", "[", "]", "# {", "words", `{"classes":"`, "}",
}

// Whole blocks are framed by the workers, and single bytes by the reader alone.
func TestAStreamIsFramedAlikeHoweverItArrives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, lines := range append(slices.Repeat([]int{8}, 300), 4000) {
		var text strings.Builder
		for range lines {
			text.WriteString(mixedLines[random.IntN(len(mixedLines))] + []string{"\n", "\r\n"}[random.IntN(2)])
		}
		whole := rewrite(strings.NewReader(text.String()))
		if byBytes := rewrite(iotest.OneByteReader(strings.NewReader(text.String()))); !slices.Equal(whole, byBytes) {
			t.Fatalf("%.2000s\ngave\n%.300q\nand\n%.300q", text.String(), whole, byBytes)
		}
		if alone := rewriteWith(strings.NewReader(text.String()), 1); !slices.Equal(whole, alone) {
			t.Fatalf("%.2000s\ngave\n%.300q\nand without workers\n%.300q", text.String(), whole, alone)
		}
	}
}

func TestFaultsSayWhere(t *testing.T) {
	for _, fault := range faults {
		got := rewrite(strings.NewReader(fault.text + "\n" + second))
		if len(got) != 2 || !strings.Contains(got[0], fault.want) || got[1] != second {
			t.Errorf("%s gave %q, want %s", fault.text, got, fault.want)
		}
	}
}

func TestSparseWeightsNeedDistinctNames(t *testing.T) {
	p := kernel.Problem{
		Dimensions: []kernel.Dimension{{Name: "bin"}, {Name: "bin"}},
		Classes:    []kernel.Class{{Items: []kernel.Item{kernel.NewSparseItem("", 1, map[int]float64{1: 5})}}},
	}
	if text, _ := write(p); !strings.Contains(text, `"version":1`) || !strings.Contains(text, `"weights":[0,5]`) {
		t.Errorf("few dimensions gave %s", text)
	}
	p.Dimensions = append(p.Dimensions, make([]kernel.Dimension, kernel.MaxDimensions)...)
	if _, err := write(p); err == nil {
		t.Error("many dimensions were written")
	}
}

// What is read is written as valid JSON, which reads back the same, also when it is indented and so takes
// none of the short cuts. How the text arrives makes no difference.
func FuzzRead(f *testing.F) {
	f.Add(strings.Join(mixedLines, "\n"))
	for _, fault := range faults {
		f.Add(fault.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		all := rewrite(strings.NewReader(text))
		if byBytes := rewrite(iotest.OneByteReader(strings.NewReader(text))); !slices.Equal(all, byBytes) {
			t.Fatalf("%q, but a byte at a time %q", all, byBytes)
		}
		for _, got := range all {
			if got[0] != '{' {
				continue
			}
			var indented bytes.Buffer
			if err := json.Indent(&indented, []byte(got), "", " "); err != nil {
				t.Fatalf("%v in %s", err, got)
			}
			if again := rewrite(strings.NewReader(got + indented.String())); !slices.Equal(again, []string{got, got}) {
				t.Fatalf("%s became %s", got, again)
			}
		}
	})
}

// The short cut for numbers agrees with the full parser.
func FuzzShortNumber(f *testing.F) {
	for _, text := range []string{"-0.50,", "7.]", "999999999999999999 ", "9999999999999999999,", "1e3,", "1.2.3,"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		got, end := notation.Leading(text, 0)
		if end == 0 {
			return
		}
		if want, err := kernel.ParseNumber(text[:end]); err != nil || got.String() != want.String() {
			t.Fatalf("%s up to %d, want %s (%v)", got, end, want, err)
		}
		s := scanner{Document: Document{text: text}}
		fault := abort.Try(func() { got = s.number() })
		word := (&scanner{Document: s.Document}).scalar()
		want, err := kernel.ParseNumber(word)
		if (fault == nil) != (err == nil) || err == nil && (s.at != len(word) || got.String() != want.String()) {
			t.Fatalf("%s up to %d, want %s (%v)", got, s.at, word, err)
		}
	})
}
