// Package peer runs other solvers on a problem, as processes, and checks what they say.
//
// All are treated alike: one thread, gap 0, the same time limit, and a time that runs from
// the start of the process to its end, so it includes reading the model.
package peer

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/audit"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// Solver is a program that solves a model file and writes a solution file.
type Solver struct {
	Name    string
	program string
	install string
	format  format.Format
	options string // the text of optionsFile
	// arguments are for a working directory that holds the files named below. In them, $SECONDS is the time
	// limit, and $ROUNDED that rounded up to whole seconds.
	arguments []string
	// parse returns a solution file's status and choice.
	parse func(p kernel.Problem, text string) (format.Solution, error)
}

const (
	modelFile    = "model.lp"
	optionsFile  = "options.txt"
	solutionFile = "solution.txt"
)

// Names returns the names of the MIP solvers.
func Names() []string { return slices.Sorted(maps.Keys(mipSolvers())) }

// Find returns a MIP solver by name. If it is not on PATH, the error says how to install it.
func Find(name string) (*Solver, error) {
	s := mipSolvers()[name]
	if s == nil {
		return nil, fmt.Errorf("there is no solver %q; the MIP solvers are %v", name, Names())
	}
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, fmt.Errorf("%s is not on PATH; to install it: %s", name, s.install)
	}
	s.Name, s.format = name, format.LP
	s.program, err = filepath.Abs(path)
	return s, err
}

// Result is a solver's answer to a problem, with its choice checked exactly.
type Result struct {
	Name      string         `json:"name"` // of the problem
	Solver    string         `json:"solver"`
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Seconds   float64        `json:"seconds"`
	Killed    bool           `json:"killed"` // it ran on well past the limit, and was stopped
}

// Proved reports whether the solver claims to have finished.
func (r Result) Proved() bool { return r.Status == kernel.Optimal || r.Status == kernel.Infeasible }

// Solve runs the solver. A limit of 0 is none.
func (s *Solver) Solve(ctx context.Context, p kernel.Problem, limit time.Duration) (Result, error) {
	result := Result{Name: p.Name, Solver: s.Name}
	p.Origin = nil // so that the variables are x1, x2 and so on, one for each item
	dir, err := os.MkdirTemp("", "mmkp-")
	if err != nil {
		return result, err
	}
	defer os.RemoveAll(dir)
	writeModel := func(w io.Writer) error { return format.NewWriter(w, s.format).Write(p) }
	if err := errors.Join(store.Write(filepath.Join(dir, modelFile), writeModel),
		store.Write(filepath.Join(dir, optionsFile), store.Text(s.options))); err != nil {
		return result, err
	}

	limit = cmp.Or(limit, 20*24*time.Hour) // within what every solver can count
	overrun, cancel := context.WithTimeout(ctx, limit+limit/4+2*time.Second)
	defer cancel()
	cmd := exec.CommandContext(overrun, s.program)
	seconds := map[string]float64{"SECONDS": limit.Seconds(), "ROUNDED": math.Ceil(limit.Seconds())}
	expand := func(name string) string { return strconv.FormatFloat(seconds[name], 'f', -1, 64) }
	for _, argument := range s.arguments {
		cmd.Args = append(cmd.Args, os.Expand(argument, expand))
	}
	cmd.Dir, cmd.WaitDelay = dir, 100*time.Millisecond
	began := time.Now()
	log, runErr := cmd.CombinedOutput()
	result.Seconds, result.Killed = time.Since(began).Seconds(), overrun.Err() != nil
	if result.Killed {
		return result, ctx.Err()
	}

	// Some exit with a failure at a time limit, so the solution file decides.
	text, readErr := os.ReadFile(filepath.Join(dir, solutionFile))
	if len(text) == 0 {
		return result, fmt.Errorf("%s wrote no solution (%w); its output ends: %q", s.Name,
			cmp.Or(runErr, readErr, io.EOF), bytes.TrimSpace(log[max(0, len(log)-300):]))
	}
	if err := s.check(p, string(text), &result); err != nil {
		return result, fmt.Errorf("%s: %w", s.Name, err)
	}
	return result, nil
}

// check enters what a solution file says in the result, if it holds.
func (s *Solver) check(p kernel.Problem, text string, result *Result) error {
	said, err := s.parse(p, text)
	if err != nil {
		return err
	}
	if said.Status == kernel.Optimal || said.Status == kernel.Feasible {
		totals, err := audit.Check(p, format.Solution{Choice: said.Choice, Taken: said.Taken})
		if totals == nil {
			return err
		} else if !totals.Feasible {
			return fmt.Errorf("its %s choice breaks a limit in exact arithmetic", said.Status)
		}
		result.Objective = &totals.Objective
	}
	result.Status = said.Status
	return nil
}

// Beats reports whether a result has a choice, and a better one than the other has.
func (r Result) Beats(p kernel.Problem, other Result) bool {
	return r.Objective != nil && (other.Objective == nil || audit.Better(p, *r.Objective, *other.Objective))
}

// Disagreement returns an error if one result's proof is refuted by the other's checked choice. Two
// proofs that differ are caught too, as one of them has the better choice.
func Disagreement(p kernel.Problem, a, b Result) error {
	if a.Proved() && b.Beats(p, a) || b.Proved() && a.Beats(p, b) {
		return fmt.Errorf("DISAGREEMENT on %s: %s says %s %v, but %s says %s %v",
			p.Name, a.Solver, a.Status, a.Objective, b.Solver, b.Status, b.Objective)
	}
	return nil
}
