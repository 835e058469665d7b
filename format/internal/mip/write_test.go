package mip

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

func number(text string) kernel.Number {
	n, _ := kernel.ParseNumber(text)
	return n
}

func writerCases(t *testing.T) map[string]kernel.Problem {
	counted := kernel.Problem{
		Dimensions: []kernel.Dimension{
			kernel.Between("End", 2, 20.5), kernel.Between("", 3, 3), {Name: "free"}, kernel.AtMost("unused", 1),
		},
		Classes: []kernel.Class{
			{Name: "a\nb", Take: &kernel.Range{Min: 2, Max: 5}, Items: []kernel.Item{
				kernel.NewSparseItem("", 2.5, map[int]float64{0: 3}),
				kernel.NewSparseItem("", -1, map[int]float64{1: 1}),
			}},
			{Take: &kernel.Range{Max: kernel.Unlimited}, Items: []kernel.Item{kernel.NewItem("", 1, 2, 0, 7, 0)}},
			{Items: []kernel.Item{kernel.NewItem("", 0.25, 0, 0, 0, 0)}},
			{Optional: true},
		},
	}
	for _, class := range counted.Classes[:3] {
		for j := range class.Items {
			class.Items[j].Copies = 4
		}
	}
	long := kernel.Problem{Minimize: true, Classes: []kernel.Class{{Items: []kernel.Item{
		{Value: number("1.000000000000000000000000000000002")}, {Value: number("1.000000000000000000000000000000001")},
	}}}}
	glpk, err := os.ReadFile("testdata/glpk.lp")
	if err != nil {
		t.Fatal(err)
	}
	return map[string]kernel.Problem{
		"6.25":                                counted,
		"1.000000000000000000000000000000001": long,
		"1.5": {Classes: []kernel.Class{
			{
				Optional: true, Take: &kernel.Range{Min: 2, Max: 3},
				Items: []kernel.Item{{Value: number("2")}, {Value: number("-0.5")}},
			},
			{
				Optional: true, Take: &kernel.Range{Min: 2, Max: kernel.Unlimited},
				Items: []kernel.Item{{Value: number("1")}, {Value: number("-5")}},
			},
		}},
		"0":     {},
		"12.55": mustLower(t, string(glpk)),
		"-7": mustLower(t, "ROWS| N o| L a_row_with_a_long_name|COLUMNS| 1 o 1 a_row_with_a_long_name -2| End o "+
			"-1| x1 o -1|RHS| r a_row_with_a_long_name 11|"+
			"BOUNDS| MI b 1| UI b 1 -2| BV b End| BV b x1|ENDATA"),
	}
}

func TestWhatIsWrittenReadsBackWithItsSign(t *testing.T) {
	for want, p := range writerCases(t) {
		for _, text := range []string{written(p, asLP), written(p, asMPS)} {
			again, err := read(text)
			if err != nil || answer(t, again) != want || again.Minimize != p.Minimize {
				t.Errorf("want %s, got %s, %v\n%s", want, answer(t, again), err, text)
			}
		}
	}
}

func TestCBCAndGLPKReadWhatIsWritten(t *testing.T) {
	dir := t.TempDir()
	objective := regexp.MustCompile(`(?m)^Optimal - objective value (\S+)|^s mip \d+ \d+ o (\S+)`)
	for want, p := range writerCases(t) {
		for name, text := range map[string]string{
			"m.lp": written(p, asLP), "m.mps": written(p, asMPS),
		} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		commands := []string{
			"cbc m.lp solve solution out", "cbc m.mps solve solution out", "glpsol --lp m.lp -w out",
			"glpsol --freemps m.mps -w out",
		}
		if want == "6.25" {
			commands = append(commands, "glpsol --mps m.mps -w out")
		}
		for _, command := range commands {
			words := strings.Fields(command)
			cmd := exec.Command(words[0], words[1:]...)
			cmd.Dir = dir
			log, err := cmd.CombinedOutput()
			if errors.Is(err, exec.ErrNotFound) {
				t.Skip(err)
			}
			out, _ := os.ReadFile(filepath.Join(dir, "out"))
			_ = os.Remove(filepath.Join(dir, "out"))
			got, err := strconv.ParseFloat(
				string(objective.Expand(nil, []byte("$1$2"), out, objective.FindSubmatchIndex(out))), 64)
			if !p.Minimize && strings.Contains(command, ".mps") {
				got = -got
			}
			if err != nil || got != number(want).Float64() {
				t.Errorf("%s: want %s\n%s\n%s", command, want, out, log)
			}
		}
	}
}
