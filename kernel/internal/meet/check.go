package meet

import "github.com/mmkp/mmkp/kernel/internal/join"

// checker turns matches into choices.
type checker struct {
	flips  []move
	spare  []int64
	choice []int32
}

// Check implements join.Client. It offers the choice that a table entry and a probe make, if it is good
// enough and fits. Slack plays no part here: only the integers of the instance decide.
func (w *worker) Check(entry, probe join.Pair) {
	r, c := w.round, &w.checker
	lists := [...]*list{&r.table.inner, &r.table.outer, &r.probe.inner, &r.probe.outer}
	entries := [...]int32{entry.Inner, entry.Outer, probe.Inner, probe.Outer}
	var cost int32
	for i, at := range entries {
		cost += lists[i].cost(r.plan, at)
	}
	// Most matches are over the round's budget, but they may still beat the best choice
	// so far, which makes every round a strong heuristic too.
	costs := r.plan.costs
	if cost > r.plan.Steps && float64(cost) > costs.budget(r.Board.Target())*r.plan.scale {
		return
	}

	in, profit := costs.in, costs.profit
	c.flips = c.flips[:0]
	for i, at := range entries {
		for last := lists[i].links[at]; ; last = lists[i].stems[last.stem].link {
			if m := r.plan.moves[last.move]; m.source >= 0 {
				c.flips = append(c.flips, m)
				profit += in.Profit[m.item] - in.Profit[costs.base[m.source]]
			}
			if last.stem == 0 {
				break
			}
		}
	}
	if profit <= r.Board.Profit() {
		return
	}
	for k, spare := range costs.spare {
		for _, m := range c.flips {
			spare -= in.Weights(m.item)[k] - in.Weights(costs.base[m.source])[k]
		}
		if spare < 0 {
			return
		}
	}

	// The two sides may have flipped the same class, so add it all up afresh.
	c.choice, c.spare = append(c.choice[:0], costs.base...), append(c.spare[:0], costs.spare...)
	for _, m := range c.flips {
		c.choice[m.source] = m.item
	}
	if profit, fits := in.Evaluate(c.choice, c.spare); fits {
		r.Board.Offer(c.choice, profit)
	}
}
