package kernel

import (
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

func TestTheGateRefusesWhatAFaultyLoweringLetsThrough(t *testing.T) {
	item := NewItem("", 10, 2)
	item.Copies = 4
	p := Problem{
		Dimensions: []Dimension{AtMost("", 7)},
		Classes:    []Class{{Optional: true, Take: &Range{Min: 3, Max: 9}, Items: []Item{item}}},
	}
	s := Solver{problem: *p.view()}
	for _, c := range []struct {
		count       int
		gain, bound int64
		want        string
	}{
		{2, 20, 20, "must give at least 3"},
		{4, 40, 40, "misses the limit by 1"},
		{5, 50, 50, "at most 4"},
		{3, 31, 31, "it is worth 30"},
		{3, 30, 29, "the bound 29"},
		{3, 30, 31, "feasible"},
		{3, 30, 30, "optimal"},
	} {
		r, err := s.certifyTaken([]model.Taken{{Count: c.count}}, decimal.Int(c.gain), decimal.Int(c.bound))
		got := r.Status.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
