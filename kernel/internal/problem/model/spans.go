package model

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// Span is what the choices, fitting or not, can total in one dimension.
type Span struct {
	Least, Most decimal.Number
	Exponent    int // every total is a multiple of 10 to this power
}

func (s *Span) add(least, most decimal.Number) {
	s.Least, s.Most = s.Least.Add(least), s.Most.Add(most)
}

// lot is an item's weight in one dimension, and how often it may be taken.
type lot struct {
	weight decimal.Number
	copies int
}

// Spans returns the Span of each dimension. It means nothing if a class cannot give its count.
func (p *Problem) Spans() []Span {
	spans := make([]Span, len(p.Dimensions))
	var lots [][]lot // of one class, by dimension, without the weights of 0
	var used []int
	for i := range p.Classes {
		class := &p.Classes[i]
		if class.isPlain(len(spans)) {
			for k := range spans {
				spans[k].addPlain(class, k)
			}
			continue
		}
		if lots == nil {
			lots = make([][]lot, len(spans))
		}
		var supply decimal.Number // exact, so that copies can be subtracted from it
		for j := range class.Items {
			copies := max(1, class.Items[j].Copies)
			supply = supply.Add(decimal.Int(int64(copies)))
			for k, weight := range class.Items[j].NonZeros {
				if len(lots[k]) == 0 {
					used = append(used, k)
				}
				lots[k] = append(lots[k], lot{weight, copies})
				spans[k].Exponent = min(spans[k].Exponent, weight.Exponent())
			}
		}
		for _, k := range used {
			spans[k].add(class.spanOf(withZeros(lots[k], supply)))
			lots[k] = lots[k][:0]
		}
		used = used[:0]
	}
	return spans
}

// isPlain reports whether a class gives one item or none, and has its weights written out in so many dimensions.
func (c *Class) isPlain(dimensions int) bool {
	for j := range c.Items {
		if len(c.Items[j].Weights) < dimensions {
			return false
		}
	}
	return c.Take == nil && len(c.Items) > 0
}

// addPlain adds a plain class's weights in a dimension. Each infeasible problem of a stream comes here, so it neither
// allocates nor sorts, and compares whole weights without branches.
func (s *Span) addPlain(c *Class, k int) {
	var least decimal.Number
	if !c.Optional {
		least = c.Items[0].Weights[k]
	}
	low, allWhole := least.Whole()
	high := low
	for j := range c.Items {
		weight, whole := c.Items[j].Weights[k].Whole()
		low, high = min(low, weight), max(high, weight)
		if !whole {
			allWhole = false
		}
	}
	if allWhole {
		s.add(decimal.Int(low), decimal.Int(high))
		return
	}
	most := least
	for j := range c.Items {
		weight := c.Items[j].Weights[k]
		s.Exponent = min(s.Exponent, weight.Exponent())
		if weight.Cmp(least) < 0 {
			least = weight
		} else if weight.Cmp(most) > 0 {
			most = weight
		}
	}
	s.add(least, most)
}

// Span returns the least and the greatest total of the class alone, in one dimension.
func (c *Class) Span(dimension int) (least, most decimal.Number) {
	lots := make([]lot, len(c.Items))
	for j := range lots {
		lots[j] = lot{c.Items[j].Weight(dimension), max(1, c.Items[j].Copies)}
	}
	return c.spanOf(lots)
}

// withZeros adds a lot of weight 0 for the rest of a class's supply.
func withZeros(lots []lot, supply decimal.Number) []lot {
	for _, l := range lots {
		supply = supply.Sub(decimal.Int(int64(l.copies)))
	}
	copies := int64(Unlimited)
	if whole, ok := supply.Whole(); ok {
		copies = min(whole, copies)
	}
	return append(lots, lot{copies: int(copies)})
}

// spanOf returns the span of a class whose items are these lots. It reorders them.
func (c *Class) spanOf(lots []lot) (least, most decimal.Number) {
	slices.SortFunc(lots, func(a, b lot) int { return a.weight.Cmp(b.weight) })
	least = c.extremeTotal(lots, -1)
	slices.Reverse(lots)
	return least, c.extremeTotal(lots, +1)
}

// extremeTotal takes lots from the front: as many as the class must give, and then, up to as many as it
// may give, those whose weight has a sign.
func (c *Class) extremeTotal(lots []lot, sign int) decimal.Number {
	take := c.Range()
	var total decimal.Number
	count := 0
	for _, l := range lots {
		wanted := take.Min
		if l.weight.Sign() == sign {
			wanted = take.Max
		}
		copies := max(0, min(l.copies, wanted-count))
		total = total.Add(l.weight.Mul(decimal.Int(int64(copies))))
		count += copies
	}
	if c.Optional && (count < take.Min || total.Sign() != sign) {
		return decimal.Number{}
	}
	return total
}
