package format

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/noise"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/rules"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/format/internal/workbook"
	"github.com/mmkp/mmkp/kernel"
)

func (o Options) tableOptions() table.Options {
	t := o.Table
	options := table.Options{
		Class:          t.Class,
		Item:           t.Item,
		Maximize:       t.Maximize,
		Minimize:       t.Minimize,
		Copies:         t.Copies,
		Ignore:         t.Ignore,
		Max:            limitNames(o.Max, o.MaxTimes),
		Min:            limitNames(o.Min, o.MinTimes),
		Needed:         t.Needed,
		Mark:           byte(o.Decimal),
		KeepCase:       t.Case == CaseSensitive,
		IgnoreCase:     t.Case == CaseInsensitive,
		KeepTotals:     t.Totals == TotalsKeep,
		SkipTotals:     t.Totals == TotalsSkip,
		SkipIncomplete: t.SkipIncomplete,
	}
	for _, per := range o.Per {
		for _, reading := range per.readings() {
			options.Labels = append(options.Labels, reading.Column)
		}
	}
	options.Labels = append(options.Labels, t.Tags...)
	if t.Needs != "" {
		options.Labels = append(options.Labels, t.Needs)
	}
	return options
}

func limitNames(limits []Limit, times []TimeLimit) (list []string) {
	for _, limit := range limits {
		list = append(list, limit.Name)
	}
	for _, limit := range times {
		list = append(list, limit.Name)
	}
	return list
}

// problemOf applies the options to a table, and says how it was understood. The sheet is "" or a workbook's.
func (in *input) problemOf(t *table.Table, sheet string) kernel.Problem {
	a := adjuster{input: in, Builder: rules.Builder{Problem: t.Problem}, table: t}
	a.run()
	if sheet != "" && !in.Exact {
		in.allowForRatios(a.Problem, len(t.Weights))
	}
	if in.Understood != nil {
		in.Understood(in.Name + ": " + a.describe(sheet))
	} else {
		for _, phrase := range t.LeftOut {
			in.Warnf("left out: %s", phrase)
		}
		in.warnOfUnlimited(a.Problem)
	}
	a.Problem.Origin = a.origin()
	return a.Problem
}

const noHeader = "found no table header that names a class column or an objective (see " +
	"Options.Table.Class, Options.Table.Maximize and Options.Table.Minimize)"

// readWorkbook reads the first of the sheets whose header is the surest.
func (in *input) readWorkbook(archive string) (p kernel.Problem) {
	book := workbook.Open(archive)
	book.Exact = in.Exact
	all := book.Sheets(in.Table.Sheet)
	var sheet workbook.Sheet
	var header *table.Header
	var tables []string
	for _, name := range all {
		s := book.Read(name)
		h := table.FindHeader(s.Text, in.tableOptions())
		if h != nil && h.Confidence >= table.Named {
			tables = append(tables, name)
		}
		if h != nil && (header == nil || h.Confidence > header.Confidence) {
			sheet, header = s, h
		}
	}
	if header == nil {
		abort.At(0, noHeader+" in the sheets %s", source.Quoted(all))
	}
	if len(tables) > 1 {
		in.Warnf("the sheets %s each have a table, and only %q is read; Options.Table.Sheet names another",
			source.Quoted(tables), sheet.Name)
	}
	if len(all) == 1 {
		return in.readTable(sheet, header)
	}
	if fault := abort.Try(func() { p = in.readTable(sheet, header) }); fault != nil {
		abort.At(fault.Line, "sheet %q: %w", sheet.Name, fault.Reason)
	}
	return p
}

// readTable reads a sheet, or a text as a sheet without a name.
func (in *input) readTable(sheet workbook.Sheet, header *table.Header) kernel.Problem {
	options := in.tableOptions()
	options.Formats = sheet.Formats
	t := table.Read(in.File, header, options)
	for _, doubt := range sheet.Doubts {
		in.Warnf("%s", doubt)
	}
	for column, code := range sheet.Formats {
		for _, limit := range slices.Concat(in.Max, in.Min) {
			isLarge := limit.Value.Cmp(kernel.Int(1)) >= 0
			isLimited := slices.Contains(header.Matches(limit.Name), column)
			if isLarge && isLimited && notation.ShownBy(code) == notation.AsPercent {
				in.Warnf("column %q shows per cent but stores fractions, so its limit of %s is %s%%",
					limit.Name, limit.Value, limit.Value.Mul(kernel.Int(100)))
			}
		}
	}
	return in.problemOf(t, sheet.Name)
}

// allowForRatios widens the limits of those of the first dimensions that hold rounded ratios, since
// =50/60 and =10/60 are stored so that they add up to more than 1. It does so only by less than half
// the step between true totals, so that no other choice is let in.
func (in *input) allowForRatios(p kernel.Problem, dimensions int) {
	for k := range dimensions {
		d := &p.Dimensions[k]
		if d.Max == nil && d.Min == nil {
			continue
		}
		var ratios noise.Row
		places, largest := 0, 0.0
		for _, class := range p.Classes {
			for _, item := range class.Items {
				if weight := item.Weight(k); noise.IsLong(weight) {
					ratios.Weights = append(ratios.Weights, weight)
					largest = max(largest, math.Abs(weight.Float64()))
				} else {
					places = max(places, notation.Places(weight))
				}
			}
		}
		repaired, denominator, _ := ratios.Repair()
		for _, weight := range repaired.Weights {
			places = max(places, notation.Places(weight))
		}
		step := math.Pow10(-places) / denominator.Float64()
		widened := false
		for sign, limit := range map[int]*kernel.Number{+1: d.Max, -1: d.Min} {
			if limit == nil || denominator.Cmp(kernel.Int(1)) == 0 {
				continue
			}
			wider, ownStep := noise.Widened(*limit, sign, largest), step
			if !noise.IsLong(*limit) {
				ownStep *= math.Pow10(-notation.Places(*limit))
			}
			if math.Abs(wider.Sub(*limit).Float64()) < ownStep/2 {
				setLimit(d, sign > 0, wider)
				widened = true
			}
		}
		if widened {
			in.Warnf("column %q holds ratios over %s, which a workbook rounds, so its limits are widened to allow "+
				"for that; Options.Exact keeps them", d.Name, denominator)
		}
	}
}
