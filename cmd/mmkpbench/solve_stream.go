package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/display"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/parts"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/serve"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/internal/stream"
	"github.com/mmkp/mmkp/kernel"
)

// aheadProblems is how many problems may be read ahead for each worker: a few batches.
const aheadProblems = 256

// job is one problem of the input. A worker decodes it, solves it and encodes the answer.
type job struct {
	index  int
	decode serve.Source

	printed, saved string // for standard output, and for a file of solutions

	// A problem that needs more than that is left, with its fault if it has one, to the goroutine that prints.
	answer *display.Answer
	err    error
}

// solveEach goes on past a bad problem. Only a fault in writing ends it.
func (c *solveCommand) solveEach(ctx context.Context, files []string) error {
	jobs := func(yield func([]job, int64) bool) {
		index := 0
		for sources, bytes := range c.batches(files, c.options.Workers) {
			jobs := make([]job, len(sources))
			for at, source := range sources {
				jobs[at] = job{index: index + at, decode: source}
			}
			index += len(jobs)
			if !yield(jobs, bytes) {
				return
			}
		}
	}
	limits := stream.Limits{Workers: c.options.Workers, Ahead: aheadProblems}
	for done := range stream.Map(ctx, jobs, limits, c.newWorker) {
		if err := c.deliver(ctx, done); err != nil {
			return err
		}
	}
	return nil
}

// newWorker returns the work of one goroutine, which uses its memory again for each job.
func (c *solveCommand) newWorker() func(context.Context, *job) {
	var decoder format.Decoder
	var solver kernel.Solver
	printer := display.Printer{JSON: c.json, Stats: c.stats}
	return func(ctx context.Context, j *job) {
		answer := display.Answer{Index: j.index}
		answer.Problem, j.err = j.decode(&decoder)
		if j.err == nil && c.best == 0 {
			answer.Result, j.err = solver.Solve(ctx, answer.Problem, c.options)
		}
		if j.err != nil || c.best > 0 || c.table {
			j.answer = new(answer)
			decoder = format.Decoder{} // as the problem is kept
			return
		}
		j.printed = printer.Answer(&answer)
		if c.file != nil {
			var saved strings.Builder
			_ = answer.Save(&saved, c.output) // a Builder cannot fail
			j.saved = saved.String()
		}
	}
}

// deliver prints and saves some finished jobs, with one write for as many as it can.
func (c *solveCommand) deliver(ctx context.Context, jobs []job) error {
	for _, j := range jobs {
		c.unprinted.WriteString(j.printed)
		c.unsaved.WriteString(j.saved)
		if j.answer == nil {
			continue
		}
		if err := c.flush(); err != nil {
			return err
		}
		if err := c.finish(ctx, j.answer, j.err); err != nil {
			return err
		}
	}
	return c.flush()
}

func (c *solveCommand) flush() error {
	if c.unprinted.Len() == 0 {
		return nil
	}
	drain := func(waiting *bytes.Buffer) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := w.Write(waiting.Next(waiting.Len()))
			return err
		}
	}
	return errors.Join(c.save("", drain(&c.unsaved)), c.show(drain(&c.unprinted)))
}

// finish deals with what a worker left: a fault, a part of a split problem, the best choices, or a plan for a table.
func (c *solveCommand) finish(ctx context.Context, a *display.Answer, fault error) error {
	p, printer := a.Problem, display.Printer{JSON: c.json, Stats: c.stats}
	var ranking kernel.Ranking
	if stored, ok := errors.AsType[*format.PartError](fault); ok && c.best == 0 {
		a.Result, a.Part, fault = parts.Solve(ctx, p, stored.Part, c.options, c.output)
	} else if fault == nil && c.best > 0 {
		ranking, fault = kernel.Best(ctx, p, c.best, c.options)
	}
	if fault != nil {
		return c.refuse(a, fault)
	}
	if c.best == 0 {
		saveErr := c.save(p.Name, func(w io.Writer) error { return c.writeAnswer(w, a) })
		return errors.Join(saveErr, c.show(store.Text(printer.Answer(a))))
	}
	list := display.Ranked(a.Index, p, ranking)
	saveErr := c.save(p.Name, func(w io.Writer) error { return list.Save(w, c.output) })
	showErr := c.show(func(w io.Writer) error { return printer.List(w, list) })
	return cmp.Or(errors.Join(saveErr, showErr), ctx.Err()) // an interrupt drops what has been read ahead
}

func (c *solveCommand) writeAnswer(w io.Writer, a *display.Answer) (err error) {
	if a.Part != nil {
		for _, earlier := range parts.Earlier(c.output, a.Problem, a.Part.PartID) {
			err = errors.Join(err, format.WriteSolution(w, earlier))
		}
	} else if a.Objective == nil {
		c.status.Warn(fmt.Sprintf("there is no choice, so %s has only its header", c.output))
	}
	return errors.Join(err, a.Save(w, c.output))
}

// refuse reports a problem that could not be read or solved.
func (c *solveCommand) refuse(a *display.Answer, fault error) error {
	if _, usage := errors.AsType[usageError](fault); usage {
		return fault
	}
	if _, placed := errors.AsType[*format.Error](fault); !placed && a.Problem.Name != "" {
		fault = fmt.Errorf("%s: %w", a.Problem.Name, fault)
	}
	if !c.errorLines {
		c.fail(fault)
		return nil
	}
	c.failed = true
	return c.show(store.Text(display.Fault(a.Index, a.Problem.Name, c.status.Respell(fault.Error()))))
}
