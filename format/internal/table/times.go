package table

import (
	"fmt"
	"strings"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Measure is what the numbers of a column stand for. The zero value is a plain number.
type Measure struct {
	Unit string // of the cells, if they have one
	// Time says that the cells are times, which are held in seconds.
	Time bool
	// first is the part that a time of two parts starts with, or AsNumber if nothing says.
	first      notation.Shown
	hasSeconds bool
}

// Text returns a number as the column would show it.
func (m Measure) Text(n kernel.Number) string {
	if !m.Time {
		return n.String()
	}
	minutesFirst := m.first == notation.AsMinutes
	return notation.TimeText(n, minutesFirst || !m.hasSeconds, minutesFirst)
}

// Seconds reads a time for the column, such as its limit.
func (m Measure) Seconds(text string) (kernel.Number, error) {
	t, ok := notation.ParseTime(text)
	switch {
	case !ok:
		return kernel.Number{}, fmt.Errorf("%s is not a time, such as 4:00", source.Excerpt(text))
	case m.first == notation.AsNumber && t.Shown != notation.AsNumber:
		return kernel.Number{}, fmt.Errorf("beside %s, the times of two parts could be h:mm or m:ss; "+
			"write them all alike, or put (h:mm) or (m:ss) after the column's name", source.Excerpt(text))
	}
	return t.Seconds(m.first == notation.AsMinutes), nil
}

// measure takes a column for one of times if most of its numbers are.
func (c *column) measure() Measure {
	if c.times == 0 || 2*c.times < c.count {
		return Measure{Unit: strings.Clone(c.unit)}
	}
	m := Measure{Time: true, hasSeconds: c.hasSeconds}
	_, unit := names.CutUnit(c.name)
	stated := notation.ShownBy(c.format)
	switch {
	case isWord(unit, " m:ss mm:ss min:sec min:s "):
		m.first = notation.AsMinutes
	case isWord(unit, " h:mm hh:mm h:min h:mm:ss hh:mm:ss "):
		m.first = notation.AsHours
	case stated > notation.AsDate:
		m.first = stated
	case c.timeForms[notation.AsMinutes].cell != "":
		m.first = notation.AsMinutes
	case c.timeForms[notation.AsNumber].cell == "":
		m.first = notation.AsHours
	}
	return m
}
