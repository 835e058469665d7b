package tighten

import (
	"github.com/mmkp/mmkp/kernel/internal/algo/subsetsum"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Capacities lowers each capacity to a total that some choice reaches, which loses no choice.
type Capacities struct {
	job     *technique.Job
	rows    flat.Rows
	classOf []int32
	sums    subsetsum.Set
}

// Start implements technique.Technique.
func (c *Capacities) Start(job *technique.Job) bool {
	c.job = job
	return job.Tighten
}

// Expect implements technique.Technique.
func (c *Capacities) Expect(int64) technique.Forecast {
	const weightBytes = 12 // in the rows
	in := c.job.Instance
	numbers := in.Items() // in a typical dimension
	if in.Sparse() {
		numbers = 1 + 2*len(in.Weight)/in.Dims() // each weight may be in a class of its own, with that class's 0
	}
	forecast := technique.Forecast{ProofWork: technique.Unknown}
	forecast.SetupWork = float64(transposeWeightWork * len(in.Weight))
	for _, capacity := range in.Capacity {
		forecast.SetupWork += subsetsum.Work(numbers, capacity)
		forecast.Bytes = max(forecast.Bytes, subsetsum.Bytes(capacity)+float64(weightBytes*len(in.Weight)))
	}
	return forecast
}

// Run implements technique.Technique.
func (c *Capacities) Run(technique.Budget) technique.Report {
	in := c.job.Instance
	report := technique.Report{Work: monitor.Work(c.Expect(0).SetupWork), Done: true}
	c.rows.Set(in)
	c.classOf = in.ClassOf(c.classOf)
	for k, capacity := range in.Capacity {
		if c.job.Control.Stopped() {
			break
		}
		in.Capacity[k] = c.reached(k)
		report.Edited = report.Edited || in.Capacity[k] < capacity
	}
	return report
}

// reached returns the greatest total within a dimension's capacity.
func (c *Capacities) reached(k int) int64 {
	capacity := c.job.Instance.Capacity[k]
	c.sums.Begin(capacity)
	for items, weights := c.rows.Row(k); len(items) > 0 && !c.sums.Has(capacity); {
		size := 1
		for size < len(items) && c.classOf[items[size]] == c.classOf[items[0]] {
			size++
		}
		if !c.sums.Add(weights[:size], c.job.Control.Stopped) {
			return capacity
		}
		items, weights = items[size:], weights[size:]
	}
	return c.sums.Floor(capacity)
}
