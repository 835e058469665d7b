package conflict

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/ledger"
	"github.com/mmkp/mmkp/kernel/internal/model"
)

// allowance is a class of one item that lets a limit be exceeded by some amount, at a cost.
type allowance struct {
	dimension int
	weight    decimal.Number
	share     float64 // of the limit
}

// Nearest returns the choice whose excesses, each as a share of its limit, add up to least, or nil.
// Of the choices that exceed no limit by more than that one, it is the best.
//
// Each limit gets an allowance for each binary digit of its excess, and their cost is the objective.
func (q *Inquiry) Nearest() *ledger.Entry {
	if q.spans == nil || q.Stopped() {
		return nil
	}
	q.refill()
	lowered := q.Ledger.Problem
	elastic := &model.Problem{Minimize: true, Dimensions: slices.Clone(lowered.Dimensions), Classes: slices.Clip(q.withoutValues())}
	var allowances []allowance
	for k := range q.User.Dimensions {
		d := &elastic.Dimensions[k]
		if d.Min != nil && d.Max != nil && d.Min.Cmp(*d.Max) > 0 { // between them, what one gains the other loses
			d.Min, d.Max = d.Max, d.Min
		}
		if d.Max != nil {
			allowances = allow(allowances, k, *d.Max, q.spans[k].Most.Sub(*d.Max), q.spans[k].Exponent, -1)
		}
		if d.Min != nil {
			allowances = allow(allowances, k, *d.Min, d.Min.Sub(q.spans[k].Least), q.spans[k].Exponent, 1)
		}
	}
	elastic.Classes = append(elastic.Classes, price(allowances)...)
	least := q.solve(ledger.Terms{Problem: elastic, Work: q.budget}, nil)
	if least.Best() == nil {
		q.Ledger.Note("the work ran out before a nearest choice was found")
		return nil
	}
	if !least.Proved() {
		q.Ledger.Note("the nearest choice is the best that was found in the work allowed; a nearer one may exist")
	}
	return q.bestAsNearAs(slices.Clone(least.Best().Choice[:len(lowered.Classes)]))
}

// allow appends the allowances of one limit, which a total may exceed by at most excess. They count
// in the totals' last place, or more coarsely where that would take too many.
func allow(allowances []allowance, k int, limit, excess decimal.Number, exponent int, sign int64) []allowance {
	const mostDigits = 40
	if excess.Sign() <= 0 {
		return allowances
	}
	exponent = min(exponent, limit.Exponent())
	units := excess.InBigUnits(min(exponent, excess.Exponent()))
	size := math.Abs(limit.Float64())
	if size == 0 { // an excess over 0 counts as it stands
		size = 1
	}
	amount := decimal.New(sign, exponent)
	for digit := range units.BitLen() {
		if digit >= units.BitLen()-mostDigits {
			allowances = append(allowances, allowance{k, amount, min(math.Abs(amount.Float64())/size, 1e290)})
		}
		amount = amount.Add(amount)
	}
	if units.BitLen() > mostDigits { // the digits left out may be needed to reach the excess
		allowances = append(allowances, allowances[len(allowances)-mostDigits])
	}
	return allowances
}

// price makes classes of the allowances, with whole costs in proportion to their shares.
func price(allowances []allowance) (classes []model.Class) {
	total := math.SmallestNonzeroFloat64
	for _, a := range allowances {
		total += a.share
	}
	for _, a := range allowances {
		cost := int64(1)
		if scaled := a.share / total * 0x1p48; scaled > 1 {
			cost = int64(math.Ceil(scaled))
		}
		item := model.Item{Value: decimal.Int(cost), Sparse: new(model.Sparse)}
		item.Sparse.Add(a.dimension, a.weight)
		classes = append(classes, model.Class{Optional: true, Items: []model.Item{item}})
	}
	return classes
}

// bestAsNearAs moves each limit that a choice breaks to where it holds, and solves that problem.
func (q *Inquiry) bestAsNearAs(choice []int) *ledger.Entry {
	lowered := q.Ledger.Problem
	moved := *lowered
	moved.Dimensions = slices.Clone(moved.Dimensions)
	for k, usage := range lowered.Evaluate(choice).Usage {
		d := &moved.Dimensions[k]
		if d.Max != nil && usage.Used.Cmp(*d.Max) > 0 {
			d.Max = &usage.Used
		}
		if d.Min != nil && usage.Used.Cmp(*d.Min) < 0 {
			d.Min = &usage.Used
		}
	}
	q.refill()
	choice = q.solve(ledger.Terms{Problem: &moved, Work: q.budget / 4}, choice).Best().Choice
	return &ledger.Entry{Choice: choice, Evaluation: lowered.Evaluate(choice)}
}
