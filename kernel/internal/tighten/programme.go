package tighten

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Programme solves the one dimension that binds at the root. The best choice on that alone bounds
// the whole, and is optimal if it fits.
type Programme struct {
	job       *technique.Job
	dim       int
	programme presolve.Programme
}

// Start implements technique.Technique.
func (p *Programme) Start(job *technique.Job) bool {
	binding := 0
	p.job, p.dim = job, 0
	for k, price := range job.Prices {
		if price > 0 {
			p.dim = k
			binding++
		}
	}
	return job.Presolve && (binding == 1 || len(job.Prices) == 1)
}

// Expect implements technique.Technique.
func (p *Programme) Expect(int64) technique.Outlook {
	work, bytes := presolve.ProgrammeCost(p.job.Instance, p.dim)
	return technique.Outlook{Proof: technique.Unknown, Lump: work / 4, Bytes: bytes}
}

// Run implements technique.Technique.
func (p *Programme) Run(technique.Slice) technique.Report {
	in := p.job.Instance
	if choice, ok := p.programme.Solve(in, p.dim, p.job.Control.Stopped); ok {
		profit, fits := in.Evaluate(choice, make([]int64, in.Dims()))
		if fits {
			p.job.Board.Offer(choice, profit)
		}
		p.job.Board.Tighten(profit)
	}
	work, _ := presolve.ProgrammeCost(in, p.dim)
	return technique.Report{Work: board.Work(work / 2), Done: true}
}
