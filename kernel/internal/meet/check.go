package meet

// checker turns matches into choices.
type checker struct {
	flips  []move
	spare  []int64
	choice []int32
}

// check offers the choice that a table entry and a probe make, if it is good enough
// and fits. Slack plays no part here: only the integers of the instance decide.
func (c *checker) check(r *Round, entry, probe pair) {
	lists := [...]*list{&r.table.inner, &r.table.outer, &r.probe.inner, &r.probe.outer}
	var last [len(lists)]set
	var cost int32
	for i, at := range [...]int32{entry.inner, entry.outer, probe.inner, probe.outer} {
		last[i] = lists[i].sets[lists[i].indices[at]]
		cost += last[i].cost
	}
	// Most matches are over the round's budget, but they may still beat the best choice
	// so far, which makes every round a strong heuristic too.
	costs := r.plan.costs
	if cost > r.plan.Steps && float64(cost) > costs.budget(r.Board.Target())*r.plan.scale {
		return
	}

	in, profit := costs.in, costs.profit
	c.flips = c.flips[:0]
	for i, s := range last {
		for ; s.parent >= 0; s = lists[i].sets[s.parent] {
			if m := r.plan.moves[s.move]; m.source >= 0 {
				c.flips = append(c.flips, m)
				profit += in.Profit[m.item] - in.Profit[costs.base[m.source]]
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
