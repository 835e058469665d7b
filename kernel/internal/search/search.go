// Package search takes a flat instance through presolve, orbits and the root
// relaxation, and then shares the work among the techniques that can close it.
package search

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/bblp"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// Method is the exact technique to use.
type Method uint8

// The methods.
const (
	Auto Method = iota
	Tree
	Meet
	Paper
)

// Phase is what the search is doing.
type Phase uint8

// The phases; 0 is left for the host's own work.
const (
	Presolving Phase = iota + 1
	Rooting
	Guessing
	Branching
	Meeting
)

// Host is the caller's side of a search.
type Host interface {
	// Enter is called on the searching goroutine at each change of phase.
	Enter(Phase)
	// Improved is called, one call at a time, with each better pick if Settings.Report.
	Improved(pick []int32)
	// Known returns a profit reached elsewhere, which need only be beaten, if any.
	Known() (profit int64, ok bool)
	// Means returns the workers and the bytes that the search may use for now.
	Means() (workers int, memory int64)
}

// Settings are the choices for one search. Profits are as the instance was built.
type Settings struct {
	Host     Host
	Control  *board.Control
	Method   Method
	Presolve bool
	Symmetry bool
	Report   bool
	Tier     lp.Tier
	// Gap is relative to profit + Gap.Offset.
	Gap board.Gap
	// Screen makes the host the judge: it is shown, through Improved, every pick above
	// Known, which is read again after each. Presolve must be off.
	Screen bool
}

// Solver is a search, and the memory that it keeps for the next one. Build its
// Instance, then call Begin and Run.
type Solver struct {
	Instance flat.Instance
	// HandedOver says that the meet was asked for, but did not suit the instance.
	HandedOver bool

	settings Settings
	board    board.Board
	ready    bool  // the instance has its final profits, and the board is set
	ceiling  int64 // the bound until then, as built
	spent    board.Work

	reducer   presolve.Reducer
	orbits    symmetry.Orbits
	model     lp.Model
	workspace lp.Workspace
	root      lp.Simplex
	prices    []float64
	tree      bblp.Tree

	tightening tightening
	guessing   guessing
	meeting    meeting
	treeSpent  board.Work

	choice, pick []int32
	spare        []int64
	stopped      func() bool
	report       func([]int32, int64)
	screen       func([]int32)
}

func (s *Solver) reset(settings Settings) {
	if s.stopped == nil {
		s.stopped = func() bool { return s.settings.Control.Stopped() }
		s.report = func(choice []int32, _ int64) {
			s.pick = s.Instance.Pick(choice, s.pick)
			s.settings.Host.Improved(s.pick)
		}
		s.screen = func(choice []int32) {
			s.report(choice, 0)
			s.beatKnown()
		}
		s.workspace.Interrupt = s.stopped
	}
	in := &s.Instance
	s.settings, s.ready, s.HandedOver, s.spent, s.treeSpent = settings, false, false, 0, 0
	s.ceiling = in.Built(in.Total(in.ProfitRow()))
	s.tightening.reset()
	s.guessing.reset()
	s.meeting.reset()
	s.orbits.Clear()
}

// Begin presolves the instance and solves its root, which may close it.
func (s *Solver) Begin(settings Settings) {
	in := &s.Instance
	s.reset(settings)
	settings.Host.Enter(Presolving)
	feasible := !settings.Presolve || s.reducer.Reduce(in, s.stopped)
	s.setBoard()
	switch {
	case !feasible || in.Overfull():
		s.board.Close()
	case in.Items() == in.Classes(): // there is one choice, and it weighs nothing
		s.board.Offer(in.Start[:in.Classes()], 0)
		s.board.Close()
	case !s.Over():
		if settings.Symmetry {
			s.orbits.Find(in)
		}
		if settings.Control.Claim(1) && s.solveRoot() {
			s.plantTree()
		}
	}
}

func (s *Solver) setBoard() {
	in, gap := &s.Instance, s.settings.Gap
	gap.Offset = (gap.Offset + float64(in.Offset)) / float64(in.Step)
	s.board.Reset(0, in.Total(in.ProfitRow()), gap)
	s.beatKnown()
	if s.board.Screen = nil; s.settings.Screen {
		s.board.Screen = s.screen
	}
	if s.board.OnImprove = nil; s.settings.Report {
		s.board.OnImprove = s.report
	}
	s.ready = true
}

func (s *Solver) beatKnown() {
	if known, ok := s.settings.Host.Known(); ok && s.Instance.AtLeast(known+1) > 0 {
		s.board.Beat(s.Instance.AtLeast(known+1) - 1)
	}
}

// solveRoot solves the relaxation of the instance as it now is, and reports whether
// the search goes on.
func (s *Solver) solveRoot() bool {
	in := &s.Instance
	s.settings.Host.Enter(Rooting)
	large := in.Items() > 1<<14 // so that each step here is worth a look at the clock
	if large && s.Over() {
		return false
	}
	s.model.Set(&in.Problem, s.settings.Tier)
	s.workspace.Set(&s.model)
	if !s.root.Load(&s.workspace, nil) || large && s.Over() {
		return false
	}
	status := s.root.Solve(s.board.Target())
	s.settings.Control.Count(board.Counts{Pivots: s.workspace.Pivots})
	s.spent += (s.workspace.Pivots + 10) * int64(len(in.Weight)+in.Items()) / 4
	if status == lp.Infeasible {
		s.board.Close()
		return false
	}
	s.board.Tighten(s.root.Bound())
	s.prices = buffer.Sized(s.prices, in.Dims())
	for k := range s.prices {
		s.prices[k] = s.root.Price(k)
	}
	s.spare = buffer.Sized(s.spare, in.Dims())
	if status != lp.CutOff && s.settings.Method != Paper {
		s.offer(s.root.Round())
	}
	return !s.Over()
}

func (s *Solver) plantTree() {
	s.tree.Start(bblp.Job{
		Instance: &s.Instance, Model: &s.model, Orbits: &s.orbits,
		Board: &s.board, Control: s.settings.Control, Paper: s.settings.Method == Paper,
	})
	s.tree.Open(&s.root)
}

// offer records a choice if it fits, and returns its profit.
func (s *Solver) offer(choice []int32) int64 {
	profit, fits := s.Instance.Evaluate(choice, s.spare)
	if fits {
		s.board.Offer(choice, profit)
	}
	return profit
}

// Run searches until it is over or has spent the given work in all.
func (s *Solver) Run(limit board.Work) {
	for s.spent < limit && !s.Over() {
		s.step()
	}
	s.meeting.release()
}

// Over reports whether the search is closed or stopped.
func (s *Solver) Over() bool { return s.board.Closed() || s.stopped() }

// Closed reports whether nothing is left to look for.
func (s *Solver) Closed() bool { return s.board.Closed() }

// Spent returns the work done.
func (s *Solver) Spent() board.Work { return s.spent }

// Orbits returns the sizes of the orbits found.
func (s *Solver) Orbits() []int { return s.orbits.Sizes }

// Bound returns a profit, as built, that no choice exceeds, or false if none fits.
// It may be called while the search runs.
func (s *Solver) Bound() (int64, bool) {
	if !s.ready {
		return s.ceiling, true
	}
	bound := s.board.Bound()
	return s.Instance.Built(bound), bound >= 0
}

// Best returns the best pick, valid until the next call, or false if there is none.
func (s *Solver) Best() ([]int32, bool) {
	var profit int64
	if s.choice, profit = s.board.Best(s.choice); profit == board.NoProfit {
		return nil, false
	}
	s.pick = s.Instance.Pick(s.choice, s.pick)
	return s.pick, true
}
