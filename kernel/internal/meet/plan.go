package meet

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
)

// Design fixes which table part and probe part each choice is cut into. Rounds
// with the same design and prices cut alike, so they can share its partitions.
//
// Stages are the classes that have a flip and the slacks of the hashed dimensions,
// in order of their cheapest flip, ties as listed. The table holds each set whose
// cost is within the stair of its last stage. The probes are found from the last
// stage down: a set takes a flip of stage i only if more than stair i of the budget
// is left. So walking down any choice's flips either goes on as a probe, or
// reaches a stage from which the rest is in the table. That needs only stairs
// that never rise; the counts just choose good ones.
type Design struct {
	Target int64 `json:"target"`
	Hashed []int `json:"hashed"`
	// Raised is how many of the first stages are moved to the end. Free flips multiply
	// a side without lengthening its lists much, so both sides should have some.
	Raised int     `json:"raised"`
	Steps  int32   `json:"steps"`  // the budget, in whole units of cost
	Stairs []int32 `json:"stairs"` // by stage, from −1 to Steps
}

// move is a flip or an amount of slack, at a whole cost.
type move struct {
	cost   int32
	item   int32 // or, for slack, the number of grains
	source int32 // the class, or −1 less the dimension of a slack
}

type stage struct{ first, end int32 } // its moves, cheapest first

// Plan is a round, ready to run.
type Plan struct {
	Design
	// Work is the round's predicted cost, of which Setup is spent before any search.
	Work, Setup float64

	costs        *Costs
	moves        []move
	stages       []stage
	table, probe side
	matchRate    float64
	scale        float64 // units of cost in a unit of profit
}

// Planner keeps the scratch memory for making plans.
type Planner struct {
	// Work is the effort spent on plans.
	Work float64

	above, below, next []float64
}

// mostCounts limits the table of counts, stages × steps.
const mostCounts = 1 << 21

// Plan designs the round of an estimate, for lists that fit in memory bytes. It
// returns nil if the round is too large.
func (p *Planner) Plan(c *Costs, estimate Estimate, memory int64) *Plan {
	if estimate.Work > 1e18 {
		return nil
	}
	// Finer steps round away less of each cost, but take longer to count.
	steps := int32(max(64, min(1023, math.Sqrt(estimate.Work)/16)))
	plan := newPlan(c, Design{Target: estimate.Target, Hashed: estimate.Hashed, Steps: steps})
	if len(plan.stages)*int(steps) > mostCounts {
		return nil
	}
	plan.matchRate = estimate.matchRate
	free := 0
	for free < len(plan.stages) && plan.moves[plan.stages[free].first].cost <= steps/128 {
		free++
	}
	plan.raise(free)
	p.chooseStairs(plan)
	p.arrange(plan, memory)
	return plan
}

var errDesign = errors.New("its design does not fit the problem")

// Restore makes the plan of a stored design.
func (p *Planner) Restore(c *Costs, design Design, memory int64) (*Plan, error) {
	budget := c.budget(design.Target)
	for _, k := range design.Hashed {
		if k < 0 || k >= len(c.prices) || c.slackRange(k, budget) > mostSlack {
			return nil, errDesign
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(design.Hashed))); len(distinct) != len(design.Hashed) || design.Steps < 1 || design.Steps > 1<<14 {
		return nil, errDesign
	}
	plan, last := newPlan(c, design), design.Steps
	for _, stair := range design.Stairs {
		if stair < -1 || stair > last {
			return nil, errDesign
		}
		last = stair
	}
	if len(design.Stairs) != len(plan.stages) || design.Raised < 0 || design.Raised > len(plan.stages) {
		return nil, errDesign
	}
	plan.raise(design.Raised)
	p.arrange(plan, memory)
	return plan, nil
}

// newPlan lists the stages of a design. A set within the budget has whole costs
// that add up to at most Steps, since each is rounded down.
func newPlan(c *Costs, design Design) *Plan {
	plan := &Plan{Design: design, costs: c}
	budget := c.budget(design.Target)
	scale := (float64(design.Steps) + 0.999) / budget
	endStage := func(first int) {
		if first < len(plan.moves) {
			plan.stages = append(plan.stages, stage{int32(first), int32(len(plan.moves))})
		}
	}
	for i := range c.base {
		first := len(plan.moves)
		for _, f := range c.within(i, budget) {
			plan.moves = append(plan.moves, move{int32(f.cost * scale), f.item, int32(i)})
		}
		endStage(first)
	}
	for _, k := range design.Hashed {
		first := len(plan.moves)
		for grains := range c.slackRange(k, budget) {
			if cost := float64(c.slackPrice(k) * float64(grains+1)); cost <= budget {
				plan.moves = append(plan.moves, move{int32(cost * scale), int32(grains + 1), int32(-1 - k)})
			}
		}
		endStage(first)
	}
	slices.SortStableFunc(plan.stages, func(a, b stage) int { return cmp.Compare(plan.moves[a.first].cost, plan.moves[b.first].cost) })
	plan.scale = scale
	return plan
}

// raise moves the first stages to the end.
func (p *Plan) raise(stages int) {
	p.Raised, p.stages = stages, slices.Concat(p.stages[stages:], p.stages[:stages])
}

func (p *Plan) movesOf(s stage) []move { return p.moves[s.first:s.end] }

// addShifted adds from[r] to to[r+shift].
func (p *Planner) addShifted(to, from []float64, shift int32) {
	to = to[shift:]
	from = from[:min(len(from), len(to))]
	for r, count := range from {
		to[r] += count
	}
	p.Work += float64(len(from)) / 2
}

// chooseStairs picks each stair to minimise the table entries and the probes that
// end in its stage. Those depend on no other stair.
func (p *Planner) chooseStairs(plan *Plan) {
	width, stages := int(plan.Steps)+1, len(plan.stages)
	// Row i of above counts, for each r, the sets of the stages from i on that cost
	// at most r; below does so for the stages passed.
	p.above, p.below = buffer.Sized(p.above, (stages+1)*width), buffer.Sized(p.below, width)
	row := func(i int) []float64 { return p.above[i*width:][:width] }
	for r := range width {
		row(stages)[r], p.below[r] = 1, 1
	}
	for i := stages - 1; i >= 0; i-- {
		copy(row(i), row(i+1))
		for _, m := range plan.movesOf(plan.stages[i]) {
			p.addShifted(row(i), row(i+1), m.cost)
		}
	}

	plan.Stairs = make([]int32, stages)
	stair := plan.Steps
	for i, s := range plan.stages {
		moves, above := plan.movesOf(s), row(i+1)
		p.next = buffer.Zeroed(p.next, width)
		for _, m := range moves {
			p.addShifted(p.next, p.below, m.cost)
		}
		// A move dearer than the stair is limited by the budget, the others by the stair.
		least, cheap, dearProbes := math.Inf(1), len(moves), 0.0
		for r := stair; r >= -1; r-- {
			for ; cheap > 0 && moves[cheap-1].cost > r; cheap-- {
				dearProbes += above[plan.Steps-moves[cheap-1].cost]
			}
			total := dearProbes
			if r >= 0 {
				total += p.next[r]
			}
			if r < plan.Steps {
				total += float64(cheap) * above[plan.Steps-r-1]
			}
			if total < least {
				least, stair = total, r
			}
		}
		plan.Stairs[i] = stair
		p.addShifted(p.below, p.next, 0)
		p.Work += float64(3 * width)
	}
}

// arrange lays out both sides of a designed plan, and predicts its work.
func (p *Planner) arrange(plan *Plan, memory int64) {
	// The four lists share three quarters of the memory; the workers have the rest.
	room := max(minChunk, min(float64(memory)*0.75/4/entryBytes, 1<<30))
	last := len(plan.stages) - 1
	for i := range plan.stages {
		stair := plan.Stairs[i]
		plan.table.addStage(plan, plan.stages[i], func(cost int32) int32 { return stair - cost })
		stair = plan.Stairs[last-i]
		plan.probe.addStage(plan, plan.stages[last-i], func(cost int32) int32 { return plan.Steps - max(stair+1, cost) })
	}
	table, probe := &plan.table, &plan.probe
	p.divide(table, plan.Steps, room)
	p.divide(probe, plan.Steps, room)

	// Outer lists that do not fit come in chunks, each pair of which is joined.
	plan.Setup = entryWork * (table.innerSize + probe.innerSize + min(table.outerSize, room) + min(probe.outerSize, room))
	tableChunks, probeChunks := math.Ceil(table.outerSize/room), math.Ceil(probe.outerSize/room)
	plan.Work = pairWork*(table.size*probeChunks+probe.size*tableChunks) + matchWork*table.size*probe.size*plan.matchRate +
		entryWork*(table.innerSize+probe.innerSize+table.outerSize+probe.outerSize*tableChunks)
}
