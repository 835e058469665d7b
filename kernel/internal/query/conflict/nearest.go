package conflict

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Nearest returns the choice whose excesses, each as a share of its limit, add up to the least, or nil.
// Of the choices that exceed no limit by more than that one, it is the best that a short search finds.
// A note says so if it is not proved the nearest.
func (q *Inquiry) Nearest() []model.Taken {
	if q.spans == nil {
		return nil
	}
	var start []model.Taken
	if direct := q.directSearch(); direct != nil && !q.Control.Stopped() {
		taken, proved, unique := direct.nearest()
		switch {
		case proved && unique:
			return taken
		case proved:
			return q.bestAsNearAs(taken)
		}
		start = taken
	}

	q.refill()
	n := &nearestSearch{Inquiry: q}
	for _, l := range model.Limits(nil, q.Problem.Dimensions) {
		n.limits = append(n.limits, &limit{Limit: l, rate: rate(l)})
	}
	if start != nil {
		n.consider(start)
	}
	n.visit()
	if n.best == nil {
		q.Pool.Note("the work ran out before a nearest choice was found")
		return nil
	}
	if n.unproved {
		q.Pool.Note("the nearest choice is the best that was found in the work allowed; a nearer one may exist")
	}
	return q.bestAsNearAs(n.best)
}

// nearestSearch is branch and bound on which limits are broken.
//
// At a node each limit is held, broken or open. The excesses over the broken ones add up to a linear
// objective, so a node is an ordinary problem without its open limits, and its optimum is a bound.
// If the choice found there breaks an open limit, the search branches on that limit.
type nearestSearch struct {
	*Inquiry
	limits []*limit

	best     []model.Taken
	excess   decimal.Number // of best
	unproved bool           // some node was left unsolved
}

// limit is a limit at a node.
type limit struct {
	model.Limit
	rate  decimal.Number // the excess for each unit of load beyond it
	state state
}

type state uint8

const (
	open state = iota
	held
	broken
)

// base returns what a limit's excess is a share of: its size, or 1 for a limit of 0.
func base(l model.Limit) decimal.Number {
	if l.MaxLoad.IsZero() {
		return decimal.Int(1)
	}
	return l.MaxLoad.Abs()
}

// rate returns 1 ÷ base, to nine digits, which leave room in an int64 for its product with a usual weight.
// Everything else about an excess is exact. As no excess is negative, a sum of them is right to as
// many digits as the rates, whatever the sizes of the weights and the counts.
func rate(l model.Limit) decimal.Number {
	const digits = 9
	return decimal.Int(1).Quo(base(l), -base(l).Magnitude()-digits)
}

func (l *limit) excess(usage []model.Usage) decimal.Number {
	if over := l.Load(usage[l.Dimension].Used).Sub(l.MaxLoad); over.Sign() > 0 {
		return over.Mul(l.rate)
	}
	return decimal.Number{}
}

// impose keeps a dimension's totals on the limit's side of it if it is held, and from it outwards if it is broken.
func (l *limit) impose(d *model.Dimension) {
	level := l.Load(l.MaxLoad)
	if l.Lower == (l.state == held) {
		d.Min = decimal.Greater(d.Min, &level)
	} else if d.Max == nil || level.Cmp(*d.Max) < 0 {
		d.Max = &level
	}
}

// A node is first solved with little work, as any choice that breaks an open limit will do to branch on.
const (
	firstNodeWork  = monitor.Millisecond
	nodeWorkGrowth = 8
)

func (n *nearestSearch) visit() {
	if n.exhausted() {
		n.unproved = true
		return
	}
	p, offset := n.node()
	maxWork := n.budget / 4 // the rest is for the other nodes
	for work := firstNodeWork; !n.exhausted(); work *= nodeWorkGrowth {
		request := solutions.Request{Problem: p, Work: work}
		if n.best != nil {
			request.Cutoff = new(p.Gain(n.excess.Add(offset)))
		}
		taken, pool := n.solve(request, nil)
		if taken != nil {
			if next := n.consider(taken); next != nil {
				n.branch(next)
				return
			}
		}
		if pool.Proved() {
			return
		}
		if pool.Closed || work > maxWork { // if closed, rounding long numbers left a doubt that no work removes
			break
		}
	}
	n.unproved = true
}

func (n *nearestSearch) branch(l *limit) {
	for _, l.state = range [...]state{held, broken} {
		n.visit()
	}
	l.state = open
}

// node returns the problem of least excess over the broken limits. That excess is its objective less the offset.
func (n *nearestSearch) node() (p *model.Problem, offset decimal.Number) {
	p = n.withoutLimits()
	p.Minimize = true
	rates := make([]decimal.Number, len(p.Dimensions))
	for _, l := range n.limits {
		if l.state != open {
			l.impose(&p.Dimensions[l.Dimension])
		}
		if l.state == broken {
			rates[l.Dimension] = rates[l.Dimension].Add(l.Load(l.rate))
			offset = offset.Add(l.rate.Mul(l.MaxLoad))
		}
	}
	p.Classes = p.Revalued(func(item *model.Item) decimal.Number {
		var value decimal.Sum
		for k, weight := range item.NonZeros {
			if !rates[k].IsZero() {
				value.Add(rates[k].Mul(weight))
			}
		}
		return value.Total()
	})
	return p, offset
}

// consider offers a choice, and where a descent from it ends, as the nearest. It returns the open limit
// that the choice itself breaks most, or nil.
func (n *nearestSearch) consider(taken []model.Taken) (worst *limit) {
	usage := n.offer(taken)
	n.offer(n.descend(taken, usage))
	var most decimal.Number
	for _, l := range n.limits {
		if excess := l.excess(usage); l.state == open && excess.Cmp(most) > 0 {
			worst, most = l, excess
		}
	}
	return worst
}

// offer keeps a choice if it is the nearest so far, and returns its usage.
func (n *nearestSearch) offer(taken []model.Taken) []model.Usage {
	usage := n.Problem.EvaluateTaken(taken).Usage
	var total decimal.Number
	for _, l := range n.limits {
		total = total.Add(l.excess(usage))
	}
	if n.best == nil || total.Cmp(n.excess) < 0 {
		n.best, n.excess = taken, total
	}
	return usage
}

// bestAsNearAs moves each limit that a choice breaks to where it holds, and solves that problem.
func (q *Inquiry) bestAsNearAs(taken []model.Taken) []model.Taken {
	moved := *q.Problem
	moved.Dimensions = slices.Clone(moved.Dimensions)
	for k, usage := range q.Problem.EvaluateTaken(taken).Usage {
		d := &moved.Dimensions[k]
		if d.Max != nil && usage.Used.Cmp(*d.Max) > 0 {
			d.Max = &usage.Used
		}
		if d.Min != nil && usage.Used.Cmp(*d.Min) < 0 {
			d.Min = &usage.Used
		}
	}
	q.refill()
	const budgetShare = 8 // its value matters less than its nearness
	if best, _ := q.solve(solutions.Request{Problem: &moved, Work: q.budget / budgetShare}, taken); best != nil {
		return best
	}
	return taken
}
