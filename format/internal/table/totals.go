package table

import (
	"math"
	"strings"

	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/kernel"
)

// A row of totals may be called anything, so it is known by being the sum of other rows. But an item
// can be such a sum too, as among the sizes 1, 2 and 3. So a row is left out only if it is a sum and is
// also called a total, or has no name. Either sign alone is an error, or if it is weak a warning.

// maxSummaryRows is how many of the last rows may sum up the table: a total, an average and a limit.
const maxSummaryRows = 3

// A sum of so many cells other than 0 is unlikely to agree by chance. Fewer will do for a row that
// stands where a total would. Both were set by judgement, not measured.
const manyTerms, someTerms = 8, 4

// findTotals drops or refuses the rows that sum up others, and those that are meant as limits.
func (t *reader) findTotals() {
	if t.KeepTotals {
		return
	}
	last := len(t.rows) - 1
	for last > 0 && t.rows[last].is(lone|unlabelled) {
		last--
	}
	block := 0 // where the rows start that a subtotal here would cover
	for at, r := range t.rows {
		if at > 1 && t.rows[at-1].class != t.rows[at-2].class {
			block = at - 1
		}
		outer := at == 0 || at > last-maxSummaryRows
		withinClass := !outer && !r.is(^detached) && r.class >= 0 &&
			r.class == t.rows[at-1].class && r.class == t.rows[at+1].class
		if r.is(none|lone|unlabelled) || withinClass && !strings.EqualFold(t.items[at].Name, "total") {
			continue
		}
		if t.checkNamed(at, block, outer) {
			block = at + 1
		}
	}
	t.checkSubtotals(last)
	for at := last; at > max(last-maxSummaryRows, 0); at-- {
		t.checkUnnamed(at, at, at == last)
	}
	if at := t.largestAlone(); at >= 0 && at != last { // at the top, or wherever sorting has put it
		t.checkUnnamed(at, len(t.rows), at == 0 || t.class >= 0)
	}
}

// largestAlone returns the row with the largest value of those that stand alone, or −1.
func (t *reader) largestAlone() int {
	found, largest := -1, kernel.Number{}
	for at, r := range t.rows {
		if value := t.items[at].Value; !r.is(dropped) && t.standsAlone(at) && value != missing {
			if value.Sign() < 0 {
				value = value.Neg()
			}
			if value.Cmp(largest) > 0 {
				found, largest = at, value
			}
		}
	}
	return found
}

func (t *reader) nameAt(row int) string { return t.rowName(t.offsetOf(row)) }

// standsAlone reports whether a row is its class's only one.
func (t *reader) standsAlone(at int) bool {
	return t.rows[at].class < 0 || t.classes.list[t.rows[at].class].rows == 1
}

// checkNamed deals with a row whose name says that it is no item, or that has none, and
// reports whether it is such a row. Its block is where the rows start that it would be the subtotal
// of, and an outer row is the first or among the last.
func (t *reader) checkNamed(at, block int, outer bool) bool {
	r, item := t.rows[at], &t.items[at]
	var class string
	if r.class >= 0 && !r.is(inherits) {
		class = t.classes.list[r.class].name
	}
	called := func(words string) bool { return isWord(class, words) || isWord(item.Name, words) }
	alone := t.standsAlone(at) || r.is(inherits) && outer
	valueless := item.Value == missing || r.is(lacksName) || outer && item.Value.Sign() == 0
	mentioned := func(words string, shortest int) bool {
		return mentions(class, words, shortest) || mentions(item.Name, words, shortest)
	}
	if alone && (valueless && called(limitWords) || outer && called(" limit limits ") ||
		outer && item.Value == missing && mentioned(limitWords, len("max"))) {
		t.FailAt(int(r.offset), "the row of %s looks like limits; call it %s for upper limits or %s "+
			"for lower ones, or add Options.Table.Totals = TotalsKeep if it is an item", t.nameAt(at), maxMark, minMark)
	}
	summary := alone && outer && called(summaryWords)
	if !summary && !r.is(lacksName) && !mentioned(totalWords, len("total")) {
		return false
	}
	total := called(totalWords)
	agrees := func(a agreement) bool {
		return a.complete() && (a.rows > 1 || total || t.class >= 0) || total && a.most > 1
	}
	switch {
	case agrees(t.sums(at, block, at, total)), outer && agrees(t.sums(at, 0, len(t.rows), total)),
		outer && agrees(t.sums(at, 0, at, total)), total && r.is(unsaved):
		t.drop(at, omitTotal)
	case total && (alone || isWord(item.Name, totalWords)), summary:
		t.doubtTotal(at, "is called like a total, but is not the sum of the rows above it")
	}
	return true
}

func (t *reader) doubtTotal(at int, why string) {
	if !t.SkipTotals {
		t.FailAt(t.offsetOf(at), "the row of %s %s; add Options.Table.Totals = TotalsSkip to leave it out, or "+
			"Options.Table.Totals = TotalsKeep if it is an item", t.nameAt(at), why)
	}
	t.drop(at, omitTotal)
}

// checkUnnamed deals with a row of any name that is the sum of the others up to some place.
// Less evidence will do for one that stands where a total would, as placed says.
func (t *reader) checkUnnamed(at, to int, placed bool) {
	r := t.rows[at]
	if r.is(dropped | none | lone | unlabelled) {
		return
	}
	apart := placed && (t.standsAlone(at) || r.is(inherits))
	switch a := t.sums(at, 0, to, apart); {
	case a.rows < 2:
	case a.complete() && (a.cells >= manyTerms || apart && (a.cells >= someTerms || t.SkipTotals)),
		apart && a.most >= someTerms:
		t.doubtTotal(at, "is the sum of the other rows, as a total is")
	case a.complete() && apart:
		t.Warnf("the row of %s is the sum of the other rows, and is taken as an item; if it is a total, add "+
			"Options.Table.Totals = TotalsSkip", t.nameAt(at))
	}
}

// checkSubtotals deals with rows of any name that follow every class and are its sum.
func (t *reader) checkSubtotals(last int) {
	var found []int
	cells, certain := 0, false // certain: the rows cannot be third items that are the other two together
	for from, to := 0, 0; t.class >= 0 && from <= last; from = to {
		to = from + 1
		for to <= last && t.rows[to].class == t.rows[from].class {
			to++
		}
		at, a := to-1, t.sums(to-1, from, to-1, false)
		if !a.complete() && to <= last {
			at, a = to, t.sums(to, from, to, false)
			to++
		}
		if !a.complete() && from == last {
			break // perhaps the grand total
		}
		if !a.complete() || t.rows[at].is(dropped) {
			return
		}
		found = append(found, at)
		if a.rows > 1 {
			cells += a.cells
			certain = certain || a.rows > 2 || t.rows[at].class != t.rows[from].class ||
				isWord(t.items[at].Name, summaryWords)
		}
	}
	if len(found) < 2 || cells < someTerms {
		return
	}
	const why = "is the sum of the class above it, and every class has such a row"
	if !certain && !t.SkipTotals {
		t.Warnf("the row of %s %s; if they are subtotals, add Options.Table.Totals = TotalsSkip",
			t.nameAt(found[0]), why)
		return
	}
	for _, at := range found {
		t.doubtTotal(at, why)
	}
}

// agreement is how far a row is the sum of some others.
type agreement struct {
	rows   int  // that were added up
	cells  int  // other than 0, in the columns that agree
	most   int  // the same, in any one column
	differ bool // some column does not agree
}

func (a agreement) complete() bool { return !a.differ && a.cells > 0 }

// sums compares a row with the sum of the others from one place to another, in the needed
// columns. It stops at the first that differs, unless thorough.
func (t *reader) sums(at, from, to int, thorough bool) (a agreement) {
	for k := -1; k < len(t.dimensions) && (thorough || !a.differ); k++ {
		cell := func(at int) kernel.Number {
			if k < 0 {
				return t.items[at].Value
			}
			return t.items[at].Weights[k]
		}
		if cell(at) == missing || k >= 0 && t.dimensions[k] == t.objective {
			continue
		}
		var sum kernel.Number
		rows, cells := 0, 0
		for other := from; other < to; other++ {
			if n := cell(other); other != at && n != missing && !t.rows[other].is(dropped) {
				sum = sum.Add(n)
				rows++
				if n != (kernel.Number{}) {
					cells++
				}
			}
		}
		a.rows = max(a.rows, rows)
		if isSum(cell(at), sum, rows) {
			a.cells, a.most = a.cells+cells, max(a.most, cells)
		} else if k < 0 || t.columns[t.dimensions[k]].needed {
			a.differ = true
		}
	}
	return a
}

// isSum allows for decimals that were rounded for display after they were added up.
func isSum(total, sum kernel.Number, terms int) bool {
	if total.Cmp(sum) == 0 {
		return true
	}
	gap := math.Abs(total.Sub(sum).Float64())
	const maxShare = 0.005 // of the sum; rounding to whole units is not allowed for
	if gap > maxShare*math.Abs(sum.Float64()) {
		return false
	}
	places := max(notation.Places(total), notation.Places(sum))
	return places > 0 && gap <= float64(terms+1)/2*math.Pow(10, -float64(min(places, 9)))
}
