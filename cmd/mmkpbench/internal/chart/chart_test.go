package chart

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTicksAreRoundDistinctAndInRange(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{1, 100}, "0 20 40 60 80 100"},
		{Axis{}, []float64{1, 3}, "1 2 3"},
		{Axis{}, []float64{-0.011, 0.034}, "-0.01 0 0.01 0.02 0.03"},
		{Axis{}, []float64{0, 4e6}, "0 1,000,000 2,000,000 3,000,000 4,000,000"},
		{Axis{}, []float64{7, 7}, "7"},
		{Axis{}, []float64{0}, "0"},
		{Axis{}, []float64{1e20, 3e20}, "1e+20 1.5e+20 2e+20 2.5e+20 3e+20"},
		{Axis{Include: []float64{0, 1}}, []float64{0.5}, "0 0.2 0.4 0.6 0.8 1.0"},
		{Axis{Log: true}, []float64{0.02, 30}, "0.01 0.1 1 10 100"},
		{Axis{Categories: []string{"a", "b"}}, []float64{0}, "a b"},
	} {
		s, names := c.axis.fit(c.values, 6), []string{}
		for _, tick := range s.ticks {
			names, c.values = append(names, tick.text), append(c.values, tick.value)
		}
		if got := strings.Join(names, " "); got != c.want {
			t.Errorf("%v: the ticks are %s, want %s", c.values, got, c.want)
		}
		if slices.ContainsFunc(c.values, func(v float64) bool { return !(math.Abs(s.place(v, -1, 1)) <= 1+1e-9) }) {
			t.Errorf("%v are not all within %v to %v", c.values, s.low, s.high)
		}
	}
}

func sample() *Figure {
	return &Figure{
		Title: "a <b> & \x00", X: Axis{Label: "bytes"}, Y: Axis{Label: "error"}, Legend: []string{"shown", "unused"},
		Cross: "stopped",
		Panels: []Panel{
			{Curves: []Curve{{Join: Steps, Points: []Point{{0, 10, false}, {5, 4, true}, {10, 0, false}}}}},
		},
	}
}

func TestSVGIsWellFormedAndLabelled(t *testing.T) {
	var parsed struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(sample().SVG()), &parsed); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"a <b> & \ufffd": true, "bytes": true, "error": true, "shown": true, "stopped": true, "10": true,
		"unused": false,
	} {
		if slices.Contains(parsed.Texts, text) != want {
			t.Errorf("%q in %q: want %v", text, parsed.Texts, want)
		}
	}
}

func TestPNGShowsTheSteps(t *testing.T) {
	var out bytes.Buffer
	if err := sample().WritePNG(&out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	heightAt := func(x int) int {
		for y := picture.Bounds().Dy() - 1; y >= 0; y-- {
			if picture.At(x, y) == seriesColour(0) {
				return y
			}
		}
		return -1
	}
	if a, b, c := heightAt(300), heightAt(500), heightAt(1000); a < 0 || a != b || c <= b {
		t.Errorf("the curve is at rows %d, %d and %d: want a level, then a lower one", a, b, c)
	}
}
