package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// totalName is that of the dimension which [Options.Total] adds.
const totalName = "rows taken"

// adjust applies the options' limits and counts to a problem, which came from t unless that is nil.
func (in *input) adjust(p *kernel.Problem, t *table.Table) error {
	if err := applyLimits(p, in.Options); err != nil {
		return err
	}
	if err := in.applyOptional(*p); err != nil || !in.counts() {
		return err
	}
	if err := in.applyTake(*p, t); err != nil {
		return err
	}
	groupings, err := in.groupings(*p, t)
	if err != nil {
		return err
	}
	for _, g := range groupings {
		if err := in.limitPer(p, g); err != nil {
			return err
		}
	}
	if in.Total != nil {
		*p = p.LimitPer(ofItems(*p, func(int, int) string { return totalName }), func(string) kernel.Range { return *in.Total })
	}
	return p.Validate()
}

// adjustPlain is adjust for what is not a table.
func (in *input) adjustPlain(p *kernel.Problem) error {
	if in.Table.Copies != "" {
		return fmt.Errorf("there is no column %q, as the file is not a table; give --copies a number", in.Table.Copies)
	}
	err := in.adjust(p, nil)
	if err == nil {
		in.warnOfUnlimited(*p)
	}
	return err
}

func (in *input) warnOfUnlimited(p kernel.Problem) {
	for k, d := range p.Dimensions {
		isNeeded := func(name string) bool { found, err := FindDimension(p, name); return err == nil && found == k }
		if d.Max == nil && d.Min == nil && !slices.ContainsFunc(in.Table.Needed, isNeeded) {
			in.Warnf("dimension %q has no limit, so it is only added up", DimensionName(p, k))
		}
	}
}

func applyLimits(p *kernel.Problem, o Options) error {
	for side, limits := range [...][]Limit{o.Max, o.Min} {
		for _, limit := range limits {
			k, err := FindDimension(*p, limit.Name)
			if err != nil {
				return err
			}
			*[...]**kernel.Number{&p.Dimensions[k].Max, &p.Dimensions[k].Min}[side] = &limit.Value
		}
	}
	return nil
}

func findClass(p kernel.Problem, name string) (int, error) {
	return names.Find("class", name, len(p.Classes), func(i int) string { return ClassName(p, i) })
}

// pricesNothing reports whether a class has an item that stands for taking nothing. It
// must not be left empty for free as well.
func pricesNothing(class kernel.Class) bool {
	return slices.ContainsFunc(class.Items, func(item kernel.Item) bool { return item.Name == table.NoneMark })
}

func (o Options) applyOptional(p kernel.Problem) error {
	allow := func(class *kernel.Class) { class.Optional = class.Optional || !pricesNothing(*class) }
	for _, name := range o.Optional {
		i, err := findClass(p, name)
		if err != nil {
			return err
		}
		allow(&p.Classes[i])
	}
	for i := 0; o.AllOptional && i < len(p.Classes); i++ {
		allow(&p.Classes[i])
	}
	return nil
}

// applyTake sets how many items each class gives, and how many copies each item has.
func (in *input) applyTake(p kernel.Problem, t *table.Table) error {
	classless := t != nil && t.Classless
	if classless && len(in.Take) > 0 {
		return errors.New("--take needs a class column; name one with --class, or say how many rows to take in all with --total")
	}
	var each *kernel.Range
	named := map[int]*kernel.Range{}
	for _, take := range in.Take {
		if take.Class == "" {
			each = &take.Range
		} else if i, err := findClass(p, take.Class); err == nil {
			named[i] = &take.Range
		} else {
			return err
		}
	}
	for i := range p.Classes {
		class := &p.Classes[i]
		for j := 0; in.Copies != 0 && in.Table.Copies == "" && j < len(class.Items); j++ {
			class.Items[j].Copies = in.Copies
		}
		switch take := cmp.Or(named[i], each); {
		case classless && class.Items[0].Copies > 1:
			class.Optional, class.Take = false, &kernel.Range{Max: class.Items[0].Copies}
		case take == nil:
		case !pricesNothing(*class):
			class.Take = new(*take)
		case *take != kernel.Range{Max: 1}:
			return fmt.Errorf("class %q has a price for taking nothing, in its %s row, so --take can only be 0..1 for it", ClassName(p, i), table.NoneMark)
		}
	}
	if (in.Copies > 1 || in.Table.Copies != "") && !classless && !p.TakesSeveral() {
		in.Warnf("--copies changes nothing, as each class gives one item; see --take")
	}
	return nil
}

// grouping is the limits on the values of one column.
type grouping struct {
	column string
	cell   func(class, item int) string
	each   *kernel.Range
	values []Per
}

func (o Options) groupings(p kernel.Problem, t *table.Table) (all []*grouping, err error) {
	for _, per := range o.Per {
		g, err := findColumn(p, t, per.Column)
		if whole, other := findColumn(p, t, per.Column+":"+per.Value); other == nil { // the colon is the header's own
			g, per.Value, err = whole, "", nil
		}
		if err != nil {
			return nil, err
		}
		if at := slices.IndexFunc(all, func(other *grouping) bool { return other.column == g.column }); at >= 0 {
			g = all[at]
		} else {
			all = append(all, g)
		}
		if per.Value == "" {
			g.each = &per.Range
		} else {
			g.values = append(g.values, per)
		}
	}
	return all, nil
}

func findColumn(p kernel.Problem, t *table.Table, name string) (g *grouping, err error) {
	g = &grouping{column: names.Fold(name)}
	className := func(class, _ int) string { return ClassName(p, class) }
	if t != nil {
		if header, cell, missing := t.Rows.Column(name); missing != nil {
			err = missing
		} else if cell != nil {
			return &grouping{column: header, cell: cell}, nil
		} else {
			return &grouping{column: header, cell: className}, nil
		}
	}
	switch g.column {
	case "class":
		g.cell = className
	case "item":
		g.cell = func(class, item int) string { return ItemName(p, class, item) }
	default:
		return nil, cmp.Or(err, fmt.Errorf("there is no column %q, as the file is not a table; --per takes class or item", name))
	}
	return g, nil
}

// ofItems keeps what stands for taking nothing out of every group.
func ofItems(p kernel.Problem, group func(class, item int) string) func(class, item int) string {
	return func(class, item int) string {
		if p.Classes[class].Items[item].Name == table.NoneMark {
			return ""
		}
		return group(class, item)
	}
}

// limitPer adds a dimension, such as "club:north", for each value that has a limit.
func (in *input) limitPer(p *kernel.Problem, g *grouping) error {
	key := names.Fold
	if in.Table.Case == CaseSensitive {
		key = names.Plain
	}
	limits, groups, byGroup := map[string]*kernel.Range{}, map[string]string{}, map[string]*kernel.Range{}
	for _, per := range g.values {
		limits[key(per.Value)] = &per.Range
	}
	var seen []string
	blanks := 0
	*p = p.LimitPer(ofItems(*p, func(class, item int) string {
		value := g.cell(class, item)
		group, known := groups[key(value)]
		if value == "" {
			blanks++
		} else if limit := cmp.Or(limits[key(value)], g.each); !known {
			if limit != nil {
				group = g.column + ":" + value
			}
			groups[key(value)], byGroup[group], seen = group, limit, append(seen, value)
		}
		return group
	}), func(group string) kernel.Range { return *byGroup[group] })
	for _, per := range g.values {
		if _, known := groups[key(per.Value)]; !known {
			return fmt.Errorf("no row has the %s %q; the values are %s", g.column, per.Value, source.Quoted(seen))
		}
	}
	for _, value := range seen {
		if _, alike := groups[key(names.Unstopped(value))]; alike {
			in.Warnf("column %q has both %q and %q, which --per counts apart; spell them alike if they are one", g.column, names.Unstopped(value), value)
		}
	}
	if blanks > 0 && g.each != nil {
		in.Warnf("column %q is blank in %d of the rows, and --per does not count those", g.column, blanks)
	}
	return nil
}
