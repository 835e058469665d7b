package format

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// describe says in one line how a table was understood.
func (a *adjuster) describe(sheet string) string {
	t, sense := a.table, "maximise "
	if a.Problem.Minimize {
		sense = "minimise "
	}
	limits, unlimited := a.describeLimits()
	limits = append(limits, a.describeCounts()...)
	parts := []string{
		a.describeShape(),
		sense + source.Excerpt(t.ObjectiveHeader()),
		cmp.Or(source.List(limits, strings.TrimSpace), "no limits"),
	}
	if sheet != "" {
		parts[0] = fmt.Sprintf("sheet %q, %s", sheet, parts[0])
	}
	if a.defaulted != nil {
		parts = append(parts, "by default, 1 of each other class: "+source.Quoted(a.defaulted))
	}
	if unlimited != nil {
		parts = append(parts, "only added up, with no limit: "+source.Quoted(unlimited))
	}
	if t.LeftOut != nil {
		parts = append(parts, "left out: "+strings.Join(t.LeftOut, ", "))
	}
	return strings.Join(parts, "; ")
}

func (a *adjuster) describeShape() string {
	t := a.table
	rows := table.Plural(t.Len(), "row", "rows")
	if a.isClassless() {
		return rows + " with no class column, so any may be taken or left"
	}
	shape := table.Plural(len(a.classes()), "class", "classes") + " by " + source.Excerpt(t.ClassHeader()) + ", " + rows
	if a.slots != nil {
		shape += " that each fill one of the classes listed"
	}
	if t.Merged {
		shape += " (a blank class is that of the row above)"
	}
	return shape
}

func (a *adjuster) describeLimits() (limits, unlimited []string) {
	for k, measure := range a.table.Weights {
		d := a.Problem.Dimensions[k]
		limit := source.Excerpt(d.Name)
		switch {
		case d.Min != nil && d.Max != nil:
			limit += " from " + measure.Text(*d.Min) + " to " + measure.Text(*d.Max)
		case d.Max != nil:
			limit += " at most " + measure.Text(*d.Max)
		case d.Min != nil:
			limit += " at least " + measure.Text(*d.Min)
		default:
			unlimited = append(unlimited, d.Name)
			continue
		}
		limits = append(limits, limit+" "+measure.Unit)
	}
	return limits, unlimited
}

func (o Options) describeCounts() (phrases []string) {
	if o.AllOptional {
		phrases = append(phrases, "every class optional")
	} else if len(o.Optional) > 0 {
		phrases = append(phrases, source.Quoted(o.Optional)+" optional")
	}
	for _, take := range o.Take {
		if take.Class == "" {
			phrases = append(phrases, describeRange(take.Range)+" of each class")
		} else {
			phrases = append(phrases, fmt.Sprintf("%s of %q", describeRange(take.Range), take.Class))
		}
	}
	for _, per := range o.Per {
		if per.Value == "" {
			phrases = append(phrases, fmt.Sprintf("%s for each %q", describeRange(per.Range), per.Column))
		} else {
			phrases = append(phrases, fmt.Sprintf("%s with %q %q", describeRange(per.Range), per.Column, per.Value))
		}
	}
	if o.Total != nil {
		phrases = append(phrases, describeRange(*o.Total)+" in all")
	}
	switch {
	case o.Table.Copies != "":
		phrases = append(phrases, fmt.Sprintf("up to %q copies of a row", o.Table.Copies))
	case o.Copies == kernel.Unlimited:
		phrases = append(phrases, "any number of copies of a row")
	case o.Copies > 1:
		phrases = append(phrases, fmt.Sprintf("up to %d copies of a row", o.Copies))
	}
	if o.Table.Needs != "" {
		phrases = append(phrases, fmt.Sprintf("a row only with those in its %q", o.Table.Needs))
	}
	return phrases
}

func describeRange(r kernel.Range) string {
	switch {
	case r.Min == r.Max:
		return fmt.Sprint(r.Min)
	case r.Max == kernel.Unlimited:
		return fmt.Sprint(r.Min, " or more")
	case r.Min == 0:
		return fmt.Sprint("at most ", r.Max)
	}
	return fmt.Sprint(r.Min, " to ", r.Max)
}
