package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/rules"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// adjuster applies the options' limits and counts to a problem.
type adjuster struct {
	*input
	rules.Builder
	table *table.Table // or nil, if the problem is not from one

	tags      []string     // the headers that [Table.Tags] names
	slots     *rules.Slots // if the class column is among them
	regrouped [][]int      // see [rules.Slots.Lower]
	derived   int          // dimensions that stand for needs and slots
	defaulted []string     // the classes that [Options.Take] does not name, if it names some
}

func (a *adjuster) run() {
	if a.table != nil {
		a.findTags()
		a.applyTimes()
	}
	abort.On(applyLimits(&a.Problem, a.Options))
	a.applyOptional()
	if a.counts() || a.tags != nil || a.Table.Needs != "" {
		a.applyCounts()
	}
	checkBounded(a.Problem)
}

func (a *adjuster) applyCounts() {
	if len(a.Take) > 0 {
		a.applyTake()
	}
	if a.slots != nil {
		a.slots.Bound(a.Problem)
	}
	a.applyCopies()
	a.applyPer()
	stated := len(a.Problem.Dimensions)
	if a.Table.Needs != "" {
		a.AddNeeds(a.table, a.Table.Needs)
	}
	if a.slots != nil {
		a.regrouped = a.slots.Lower(&a.Builder)
	}
	a.derived = len(a.Problem.Dimensions) - stated
	abort.On(a.Problem.Validate())
}

// adjustPlain applies the options to what is not a table.
func (in *input) adjustPlain(p kernel.Problem) (kernel.Problem, error) {
	a := adjuster{input: in, Builder: rules.Builder{Problem: p}}
	err := in.catch(func() {
		abort.On(in.checkNotTable())
		a.run()
		in.warnOfUnlimited(a.Problem)
	})
	return a.Problem, err
}

func (in *input) warnOfUnlimited(p kernel.Problem) {
	for k, d := range p.Dimensions {
		isNeeded := func(name string) bool {
			found, err := FindDimension(p, name)
			return err == nil && found == k
		}
		if d.Max == nil && d.Min == nil && !slices.ContainsFunc(in.Table.Needed, isNeeded) {
			in.Warnf("dimension %q has no limit, so it is only added up", DimensionName(p, k))
		}
	}
}

func applyLimits(p *kernel.Problem, o Options) error {
	for at, limit := range slices.Concat(o.Max, o.Min) {
		k, err := FindDimension(*p, limit.Name)
		if err != nil {
			return err
		}
		setLimit(&p.Dimensions[k], at < len(o.Max), limit.Value)
	}
	return nil
}

func setLimit(d *kernel.Dimension, upper bool, value kernel.Number) {
	if upper {
		d.Max = &value
	} else {
		d.Min = &value
	}
}

// applyTimes sets the limits of the columns of times, and refuses a bare number for one, which could be in any unit.
func (a *adjuster) applyTimes() {
	for _, limit := range slices.Concat(a.Max, a.Min) {
		k, err := FindDimension(a.Problem, limit.Name)
		if err == nil && a.table.Weights[k].Time && limit.Value.Sign() != 0 {
			example := "4:00"
			if whole, err := strconv.ParseUint(limit.Value.String(), 10, 32); err == nil {
				example = fmt.Sprint(whole, ":00")
			}
			abort.At(0, "column %q holds times, so its limit of %s could be in any unit; write it as a time, "+
				"such as %s, in Options.MaxTimes or Options.MinTimes", limit.Name, limit.Value, example)
		}
	}
	for at, limit := range slices.Concat(a.MaxTimes, a.MinTimes) {
		k := abort.Must(FindDimension(a.Problem, limit.Name))
		if !a.table.Weights[k].Time {
			abort.At(0, "column %q does not hold times, so its limit must be a number, not %s", limit.Name, limit.Time)
		}
		seconds, err := a.table.Weights[k].Seconds(limit.Time)
		if err != nil {
			abort.At(0, "the limit of column %q: %w", limit.Name, err)
		}
		setLimit(&a.Problem.Dimensions[k], at < len(a.MaxTimes), seconds)
	}
}

// classes returns those that the options name: the slots if there are any, or else the problem's.
func (a *adjuster) classes() []kernel.Class {
	if a.slots != nil {
		return a.slots.Classes
	}
	return a.Problem.Classes
}

func (a *adjuster) className(i int) string { return ClassName(kernel.Problem{Classes: a.classes()}, i) }

func (a *adjuster) findClass(name string) int {
	return abort.Must(names.Find("class", name, len(a.classes()), a.className))
}

func (a *adjuster) isClassless() bool { return a.table != nil && a.table.ClassHeader() == "" }

func (a *adjuster) applyOptional() {
	named := map[int]bool{}
	for _, name := range a.Optional {
		named[a.findClass(name)] = true
	}
	for i, class := range a.classes() {
		if (a.AllOptional || named[i]) && !table.PricesNothing(class) {
			a.classes()[i].Optional = true
		}
	}
}

// applyTake sets how many items each class gives.
func (a *adjuster) applyTake() {
	if a.isClassless() {
		abort.At(0, "Options.Take needs a class column; name one with Options.Table.Class, "+
			"or say how many rows to take in all with Options.Total")
	}
	var each *kernel.Range
	named := map[int]*kernel.Range{}
	for _, take := range a.Take {
		if take.Class == "" {
			each = &take.Range
		} else {
			named[a.findClass(take.Class)] = &take.Range
		}
	}
	classes := a.classes()
	for i, class := range classes {
		switch take := cmp.Or(named[i], each); {
		case take == nil:
			a.defaulted = append(a.defaulted, a.className(i))
		case !table.PricesNothing(class):
			classes[i].Take = new(*take)
		case *take != kernel.Range{Max: 1}:
			abort.At(0, "class %q has a price for taking nothing, in its %s row, "+
				"so Options.Take can only be 0..1 for it", a.className(i), table.NoneMark)
		}
	}
}

// applyCopies sets how often each item may be taken.
func (a *adjuster) applyCopies() {
	for i := range a.Problem.Classes {
		class := &a.Problem.Classes[i]
		for j := 0; a.Copies != 0 && a.Table.Copies == "" && j < len(class.Items); j++ {
			class.Items[j].Copies = a.Copies
		}
		if a.isClassless() && class.Items[0].Copies > 1 {
			class.Optional, class.Take = false, &kernel.Range{Max: class.Items[0].Copies}
		}
	}
	if (a.Copies > 1 || a.Table.Copies != "") && !a.isClassless() && !a.Problem.TakesSeveral() {
		a.Warnf("Options.Copies changes nothing, as each class gives one item; see Options.Take")
	}
}

// checkBounded refuses an item that gains with each copy and that nothing stops. The kernel
// would take as many as an int holds.
func checkBounded(p kernel.Problem) {
	for i, class := range p.Classes {
		if class.Take == nil || class.Take.Max != kernel.Unlimited {
			continue
		}
		for j, item := range class.Items {
			endless := item.Copies == kernel.Unlimited && item.Value.Sign() != 0 &&
				(item.Value.Sign() < 0) == p.Minimize
			for k, weight := range item.NonZeros() {
				endless = endless && (weight.Sign() > 0 && p.Dimensions[k].Max == nil ||
					weight.Sign() < 0 && p.Dimensions[k].Min == nil)
			}
			if endless {
				abort.At(0, "no limit stops %q from being taken without end; limit its copies, or the total",
					ItemName(p, i, j))
			}
		}
	}
}
