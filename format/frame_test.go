package format_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// frameColumn gives its numbers directly if it is typed, and otherwise as text.
type frameColumn struct {
	cells []string
	typed bool
}

func (c frameColumn) AppendText(text []byte, row int) []byte { return append(text, c.cells[row]...) }

func (c frameColumn) IsNumber(row int) bool {
	_, err := kernel.ParseNumber(c.cells[row])
	return c.typed && err == nil
}

func (c frameColumn) Number(row int) kernel.Number {
	n, _ := kernel.ParseNumber(c.cells[row])
	return n
}

func TestAFrameSaysWhichRowEachItemIs(t *testing.T) {
	for _, typed := range []bool{false, true} {
		frame := format.Frame{Columns: []string{"class", "value", "kg"}, Rows: 5}
		for _, cells := range []string{"#a,Total,@max,#a,Total", "-inf,2,,3.5,4", "1,1,7,2,5"} {
			frame.Cells = append(frame.Cells, frameColumn{strings.Split(cells, ","), typed})
		}
		p, layout, err := format.ReadFrame(frame, "frame", format.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := format.Layout{First: []int{0, 1, 3}, Rows: []int{3, 1, 4}, Places: []int{1, 0, 1}}
		if !reflect.DeepEqual(layout, want) {
			t.Errorf("typed %v: the layout is %v, not %v", typed, layout, want)
		}
		result, err := kernel.Solve(t.Context(), p, kernel.Options{})
		if err != nil || result.Objective.String() != "7.5" || result.Usage[0].Slack.Sign() != 0 {
			t.Errorf("typed %v: the result is %+v, %v", typed, result, err)
		}
	}
}

func TestAFramesPlanHasItsNumbers(t *testing.T) {
	cells := []format.Cells{frameColumn{[]string{"a"}, true}, frameColumn{[]string{"3.5"}, true}}
	p, _, err := format.ReadFrame(format.Frame{Columns: []string{"item", "value"}, Cells: cells, Rows: 1}, "frame",
		format.Options{})
	var plan strings.Builder
	if err := errors.Join(err, format.WriteChoice(&plan, p, []int{0})); err != nil ||
		plan.String() != "item,value,index\na,3.5,0\n" {
		t.Errorf("%q, %v", plan.String(), err)
	}
}

func TestABareNumberAmongAFramesTimesIsRefused(t *testing.T) {
	cells := []format.Cells{frameColumn{[]string{"1:00", "2:00", "3"}, true}}
	_, _, err := format.ReadFrame(format.Frame{Columns: []string{"cost"}, Cells: cells, Rows: 3}, "f", format.Options{})
	if err == nil || !strings.Contains(err.Error(), `"3" is not a time`) {
		t.Error(err)
	}
}
