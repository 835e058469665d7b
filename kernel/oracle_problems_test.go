package kernel_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// This file holds the oracle test's problems and its brute force. Neither uses the kernel.

// amount is a number of a row: high × the row's base + low, in the row's unit. No sum of lows comes near the
// base, so long numbers are added and compared as pairs of int64.
type amount struct{ high, low int64 }

func (a amount) plus(b amount, times int) amount {
	return amount{a.high + b.high*int64(times), a.low + b.low*int64(times)}
}

func (a amount) negated() amount { return amount{-a.high, -a.low} }

func (a amount) compare(b amount) int {
	return cmp.Or(cmp.Compare(a.high, b.high), cmp.Compare(a.low, b.low))
}

// sketchRow is the gains, or a dimension.
type sketchRow struct {
	base, unit kernel.Number
	min, max   *amount
}

func (r sketchRow) number(a amount) kernel.Number {
	return kernel.Int(a.high).Mul(r.base).Add(kernel.Int(a.low)).Mul(r.unit)
}

func (r sketchRow) limit(a *amount) *kernel.Number {
	if a == nil {
		return nil
	}
	return new(r.number(*a))
}

func (r sketchRow) allows(a amount) bool {
	return (r.min == nil || a.compare(*r.min) >= 0) && (r.max == nil || a.compare(*r.max) <= 0)
}

type sketchItem struct {
	amounts []amount // by row
	copies  int
}

type sketchClass struct {
	optional bool
	take     *kernel.Range
	items    []sketchItem
}

func (c sketchClass) allows(total int) bool {
	take := *cmp.Or(c.take, &kernel.Range{Min: 1, Max: 1})
	return total == 0 && c.optional || take.Min <= total && total <= take.Max
}

// sketch is a problem as the brute force sees it. Row 0 holds the gains, and row k+1 dimension k.
type sketch struct {
	minimize bool
	rows     []sketchRow
	classes  []sketchClass
	long     bool // some row may need rounding
	// unlimited says that some item has unlimited copies. No choice that keeps to dimension 0 takes more than
	// unlimitedCopies of it.
	unlimited bool
	favoured  string // a technique that few problems suit, and that is to run first on this one
}

const unlimitedCopies = 24

func newSketch(dims int) *sketch { return &sketch{rows: make([]sketchRow, 1+dims)} }

// item returns an item whose gain is followed by its first weights.
func (s *sketch) item(numbers ...int64) sketchItem {
	item := sketchItem{amounts: make([]amount, len(s.rows))}
	for row, n := range numbers {
		item.amounts[row].low = n
	}
	return item
}

func (s *sketch) addClass(optional bool, items ...sketchItem) {
	s.classes = append(s.classes, sketchClass{optional: optional, items: items})
}

// limitAll gives each dimension an upper limit of some percent of the greatest total.
func (s *sketch) limitAll(percent int64) {
	for row := 1; row < len(s.rows); row++ {
		var total int64
		for _, class := range s.classes {
			var most int64
			for _, item := range class.items {
				most = max(most, item.amounts[row].low)
			}
			total += most
		}
		s.rows[row].max = &amount{low: total * percent / 100}
	}
}

// sketchShapes draw small problems that suit different techniques. The first is the most varied, so it is
// drawn the most.
var sketchShapes = []func(*rand.Rand) *sketch{
	countsSketch, countsSketch, countsSketch, productsSketch,
	denseSketch, knapsackSketch, knapsackSketch, binsSketch, graphSketch, partitionSketch,
}

// countsSketch has ranges, copies and optional classes, and limits at about the totals of some choice.
func countsSketch(r *rand.Rand) *sketch {
	s := newSketch(r.IntN(4))
	span := []int64{2, 4, 12, 1000}[r.IntN(4)]
	draw := func() int64 { return r.Int64N(span+1) - span/4 }
	for room := 3000; len(s.classes) < 5 && room > 3; {
		class := sketchClass{optional: r.IntN(3) == 0}
		least := r.IntN(4)
		if r.IntN(4) > 0 {
			most := []int{least, least + 1, least + 3, 17 + r.IntN(20), kernel.Unlimited}[r.IntN(5)]
			class.take = &kernel.Range{Min: least, Max: most}
		}
		for range (r.IntN(60) + 19) / 20 {
			item := s.item()
			for row := range item.amounts {
				item.amounts[row].low = draw()
			}
			if len(class.items) > 0 && r.IntN(3) == 0 {
				copy(item.amounts, class.items[0].amounts)
			}
			item.copies = []int{0, 0, 1, 2, 3, 16 + r.IntN(24), kernel.Unlimited}[r.IntN(7)]
			if item.copies == kernel.Unlimited && len(s.rows) == 1 {
				item.copies = 37
			}
			class.items = append(class.items, item)
		}
		for choices := class.choicesAtMost(); choices > room; choices = class.choicesAtMost() {
			class.items = class.items[1:]
		}
		if len(class.items) > 0 || r.IntN(20) == 0 {
			s.classes = append(s.classes, class)
		}
		room /= max(2, class.choicesAtMost())
	}
	s.limitNearAChoice(r, draw)
	s.boundUnlimited(r)
	return s
}

func (c sketchClass) choicesAtMost() int {
	if c.take == nil {
		return len(c.items) + 1
	}
	choices := 1
	for _, item := range c.items {
		choices *= 1 + c.listedCopies(item)
	}
	return choices
}

// listedCopies is the most copies of an item that the brute force tries.
func (c sketchClass) listedCopies(item sketchItem) int {
	copies := max(1, item.copies)
	if copies == kernel.Unlimited {
		copies = unlimitedCopies
	}
	if c.take == nil {
		return 1
	}
	return min(copies, c.take.Max)
}

func (s *sketch) limitNearAChoice(r *rand.Rand, margin func() int64) {
	totals := make([]amount, len(s.rows))
	for i := range s.classes {
		if options := s.optionsOf(i); len(options) > 0 {
			addAmounts(totals, totals, options[r.IntN(len(options))].totals, 1)
		}
	}
	for row := 1; row < len(s.rows); row++ {
		kind := r.IntN(10)
		s.rows[row].min, s.rows[row].max = nil, nil
		if kind < 7 {
			s.rows[row].max = new(totals[row].plus(amount{low: margin()}, r.IntN(2)))
		}
		if kind > 4 && kind < 9 {
			s.rows[row].min = new(totals[row].plus(amount{low: margin()}, -r.IntN(2)))
		}
	}
}

// boundUnlimited makes dimension 0 a capacity that bounds the unlimited copies, if there are any.
func (s *sketch) boundUnlimited(r *rand.Rand) {
	for _, class := range s.classes {
		for _, item := range class.items {
			s.unlimited = s.unlimited || item.copies == kernel.Unlimited
		}
	}
	if !s.unlimited {
		return
	}
	for _, class := range s.classes {
		for _, item := range class.items {
			item.amounts[1].low = 2 + max(item.amounts[1].low, -item.amounts[1].low)%3
		}
	}
	s.rows[1].min, s.rows[1].max = nil, &amount{low: r.Int64N(2 * unlimitedCopies)}
}

// productsSketch has a few counts of many copies, which compete for two or three resources.
func productsSketch(r *rand.Rand) *sketch {
	s := newSketch(2 + r.IntN(2))
	copies := oneOf(r, []int{40, 45}, []int{9, 12, 20}, []int{8, 8, 8, 3})
	for _, most := range copies {
		item := s.item(r.Int64N(10))
		for row := 1; row < len(s.rows); row++ {
			item.amounts[row].low = r.Int64N(60)
			item.amounts[0].low += item.amounts[row].low
		}
		item.copies = most
		s.classes = append(s.classes, sketchClass{take: &kernel.Range{Max: most}, items: []sketchItem{item}})
	}
	s.limitAll(int64(copies[0]) * (35 + r.Int64N(30)))
	return s
}

// denseSketch has classes of several items in every dimension, often with gains that follow the weights.
func denseSketch(r *rand.Rand) *sketch {
	s := newSketch(1 + r.IntN(4))
	span, correlation := []int64{5, 30, 1000}[r.IntN(3)], r.Int64N(2)
	for range 4 + r.IntN(3) {
		var items []sketchItem
		for range 3 + r.IntN(2) {
			item := s.item(r.Int64N(span))
			for row := 1; row < len(s.rows); row++ {
				item.amounts[row].low = r.Int64N(span)
				item.amounts[0].low += correlation * item.amounts[row].low
			}
			items = append(items, item)
		}
		s.addClass(false, items...)
	}
	s.limitAll(50 + r.Int64N(35))
	return s
}

// knapsackSketch has yes-or-no items. The gains are free, follow the weights, or are near multiples of a step.
func knapsackSketch(r *rand.Rand) *sketch {
	s := newSketch(1 + r.IntN(3))
	span, kind := []int64{3, 20, 300}[r.IntN(3)], r.IntN(5)
	if len(s.rows) > 2 {
		s.favoured = oneOf(r, "sifting", "")
	}
	for range oneOf(r, 8, 10, 12, 13) {
		item := s.item()
		for row := 1; row < len(s.rows); row++ {
			item.amounts[row].low = 3 + r.Int64N(span)
		}
		if kind == 4 { // clusters of weights
			item.amounts[1].low += 30 * span * oneOf[int64](r, 0, 3, 3, 5, 9)
		}
		weight := item.amounts[1].low
		item.amounts[0].low = []int64{
			1 + r.Int64N(100), weight + span + r.Int64N(3), weight, 1000*(1+weight%7) + r.Int64N(9),
			weight/3 + r.Int64N(span),
		}[kind]
		s.addClass(true, item)
	}
	s.limitAll(25 + r.Int64N(40))
	return s
}

// binsSketch puts each job in one of some bins: at one gain and size, or at those of each bin.
func binsSketch(r *rand.Rand) *sketch {
	bins := oneOf(r, 2, 3, 4, 4)
	optional, alike := r.IntN(3) > 0, r.IntN(2) == 0
	s := newSketch(bins)
	s.favoured = oneOf(r, "lns", "multiknapsack", "")
	for range 9 - bins {
		var items []sketchItem
		gain, size := 1+r.Int64N(30), 3+r.Int64N(15)
		for bin := range bins {
			if !alike {
				gain, size = 1+r.Int64N(30), 3+r.Int64N(15)
			}
			item := s.item(gain)
			item.amounts[1+bin].low = size
			items = append(items, item)
		}
		s.addClass(optional, items...)
	}
	s.limitAll((70 + r.Int64N(70)) / int64(bins))
	return s
}

// graphSketch has yes-or-no items, and dimensions that each hold two to four of them: conflicts and small knapsacks.
func graphSketch(r *rand.Rand) *sketch {
	s := newSketch(8 + r.IntN(8))
	for range 9 + r.IntN(3) {
		s.addClass(true, s.item(5+r.Int64N(6)))
	}
	span := []int64{1, 9}[r.IntN(2)]
	for row := 1; row < len(s.rows); row++ {
		for _, i := range r.Perm(len(s.classes))[:2+r.IntN(3)] {
			s.classes[i].items[0].amounts[row].low = span + r.Int64N(span)
		}
	}
	s.limitAll(65)
	s.favoured = []string{"", "fixing", "expanding-core"}[len(s.rows)%3]
	return s
}

// partitionSketch has shifts that must cover each duty exactly once. The first few do.
func partitionSketch(r *rand.Rand) *sketch {
	const duties = 6
	s := newSketch(duties)
	s.favoured = "diving"
	for shift := range 12 {
		covered := r.Perm(duties)[:2+r.IntN(2)]
		if shift < duties/2 {
			covered = []int{2 * shift, 2*shift + 1}
		}
		item := s.item(-10 - r.Int64N(10))
		for _, duty := range covered {
			item.amounts[1+duty].low = 1
		}
		s.addClass(true, item)
	}
	for row := 1; row < len(s.rows); row++ {
		s.rows[row].min, s.rows[row].max = &amount{low: 1}, &amount{low: 1}
	}
	return s
}

// drawSketch draws a shape, and disguises it with ties, lower limits, decimals and long numbers.
func drawSketch(r *rand.Rand) *sketch {
	s := sketchShapes[r.IntN(len(sketchShapes))](r)
	s.minimize = r.IntN(2) == 0
	if r.IntN(4) == 0 {
		s.repeatClasses(r)
	}
	mayBeLong := r.IntN(5) == 0
	for row := range s.rows {
		s.rows[row].unit = kernel.Decimal(1, []int{0, 0, -2, 3}[r.IntN(4)])
		if row == 1 && s.unlimited {
			continue
		}
		if mayBeLong && r.IntN(2) == 0 {
			s.lengthen(r, row)
		}
		if row > 0 && r.IntN(6) == 0 {
			s.negate(row)
		}
	}
	return s
}

// repeatClasses makes some classes equal to others that have no more choices.
func (s *sketch) repeatClasses(r *rand.Rand) {
	for i := range s.classes {
		other := s.classes[r.IntN(len(s.classes))]
		if r.IntN(2) == 0 || other.choicesAtMost() > s.classes[i].choicesAtMost() {
			continue
		}
		other.items = slices.Clone(other.items)
		for j := range other.items {
			other.items[j].amounts = slices.Clone(other.items[j].amounts)
		}
		s.classes[i] = other
	}
}

func (s *sketch) eachAmount(row int, change func(*amount)) {
	for _, class := range s.classes {
		for _, item := range class.items {
			change(&item.amounts[row])
		}
	}
}

// lengthen gives a row a few huge numbers, or makes its numbers the leading digits of long ones.
func (s *sketch) lengthen(r *rand.Rand, row int) {
	s.long = true
	s.rows[row].base = []kernel.Number{kernel.Int(1 << 56), kernel.Decimal(1, 21), kernel.Decimal(1, 40)}[r.IntN(3)]
	if r.IntN(2) == 0 {
		s.eachAmount(row, func(a *amount) { a.high = []int64{0, 0, 0, 0, 1, -1}[r.IntN(6)] })
		return
	}
	span := []int64{3, 1 << 40}[r.IntN(2)]
	shift := func(a *amount) { *a = amount{high: a.low, low: r.Int64N(span)} }
	s.eachAmount(row, shift)
	for _, limit := range []*amount{s.rows[row].min, s.rows[row].max} {
		if limit != nil {
			shift(limit)
		}
	}
}

// negate turns a dimension's upper limit into a lower one, and the reverse.
func (s *sketch) negate(row int) {
	negate := func(a *amount) { *a = a.negated() }
	s.eachAmount(row, negate)
	limits := &s.rows[row]
	limits.min, limits.max = limits.max, limits.min
	for _, limit := range []*amount{limits.min, limits.max} {
		if limit != nil {
			negate(limit)
		}
	}
}

// value returns the objective that a gain stands for.
func (s *sketch) value(gain amount) kernel.Number {
	if s.minimize {
		gain = gain.negated()
	}
	return s.rows[0].number(gain)
}

// problem states the sketch for the kernel, with some items sparse and some named.
func (s *sketch) problem(r *rand.Rand) kernel.Problem {
	p := kernel.Problem{Minimize: s.minimize}
	for k, row := range s.rows[1:] {
		p.Dimensions = append(p.Dimensions,
			kernel.Dimension{Name: fmt.Sprint("d", k), Min: row.limit(row.min), Max: row.limit(row.max)})
	}
	for i, class := range s.classes {
		stated := kernel.Class{Optional: class.optional, Take: class.take}
		for j, item := range class.items {
			next := kernel.Item{Value: s.value(item.amounts[0]), Copies: item.copies}
			if (i+j)%3 == 0 {
				next.Name = fmt.Sprint(i, ".", j)
			}
			for k, weight := range item.amounts[1:] {
				next.Weights = append(next.Weights, s.rows[k+1].number(weight))
			}
			stated.Items = append(stated.Items, next)
		}
		p.Classes = append(p.Classes, stated)
	}
	return sparsely(r, p)
}

// candidate is a choice, or the part of one in some classes, with its total in each row.
type candidate struct {
	taken  []kernel.Taken
	totals []amount
}

func (c candidate) gain() amount { return c.totals[0] }

func addAmounts(sum, a, b []amount, times int) {
	for row := range sum {
		sum[row] = a[row].plus(b[row], times)
	}
}

// optionsOf lists what a class can give.
func (s *sketch) optionsOf(i int) (options []candidate) {
	class := s.classes[i]
	var visit func(item, total int, taken []kernel.Taken)
	visit = func(item, total int, taken []kernel.Taken) {
		if item == len(class.items) {
			if class.allows(total) {
				options = append(options, s.add(slices.Clone(taken)))
			}
			return
		}
		visit(item+1, total, taken)
		for count := 1; count <= class.listedCopies(class.items[item]); count++ {
			visit(item+1, total+count, append(taken, kernel.Taken{Class: i, Item: item, Count: count}))
		}
	}
	visit(0, 0, nil)
	return options
}

// add totals some items.
func (s *sketch) add(taken []kernel.Taken) candidate {
	c := candidate{taken: taken, totals: make([]amount, len(s.rows))}
	for _, t := range taken {
		addAmounts(c.totals, c.totals, s.classes[t.Class].items[t.Item].amounts, t.Count)
	}
	return c
}

// eachChoice visits every choice, within the limits or not. A candidate is valid only during its visit.
func (s *sketch) eachChoice(visit func(candidate)) {
	options := make([][]candidate, len(s.classes))
	totals := make([][]amount, len(s.classes)+1)
	for i := range totals {
		totals[i] = make([]amount, len(s.rows))
	}
	for i := range options {
		options[i] = s.optionsOf(i)
	}
	var descend func(class int, taken []kernel.Taken)
	descend = func(class int, taken []kernel.Taken) {
		if class == len(options) {
			visit(candidate{taken, totals[class]})
			return
		}
		for _, option := range options[class] {
			addAmounts(totals[class+1], totals[class], option.totals, 1)
			descend(class+1, append(taken, option.taken...))
		}
	}
	descend(0, make([]kernel.Taken, 0, 32))
}

// broken returns the set of the dimensions whose limits a choice breaks.
func (s *sketch) broken(c candidate) (set uint64) {
	for k, row := range s.rows[1:] {
		if !row.allows(c.totals[k+1]) {
			set |= 1 << k
		}
	}
	return set
}

// carve copies a short list into a block that many share, as an allocation for each would cost more than the solve.
func carve[T any](block *[]T, list []T) []T {
	if cap(*block)-len(*block) < len(list) {
		*block = make([]T, 0, 1024)
	}
	*block = append(*block, list...)
	return (*block)[len(*block)-len(list):]
}

// feasible lists the choices within the limits, the best first.
func (s *sketch) feasible() (all []candidate) {
	var taken []kernel.Taken
	var totals []amount
	s.eachChoice(func(c candidate) {
		if s.broken(c) == 0 {
			all = append(all, candidate{carve(&taken, c.taken), carve(&totals, c.totals)})
		}
	})
	slices.SortFunc(all, func(a, b candidate) int { return b.gain().compare(a.gain()) })
	return all
}
