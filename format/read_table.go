package format

import (
	"github.com/mmkp/mmkp/format/internal/rules"
	"github.com/mmkp/mmkp/format/internal/table"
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
func (in *input) problemOf(t *table.Table, sheet string) (kernel.Problem, error) {
	a := adjuster{input: in, Builder: rules.Builder{Problem: t.Problem}, table: t}
	if err := a.run(); err != nil {
		return kernel.Problem{}, err
	}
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
	return a.Problem, nil
}
