package main

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/contrast"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

type symmetryCommand struct {
	*command
	design      study.Design
	csv, totals bool
}

func defineSymmetry(base *command) action {
	c := &symmetryCommand{command: base, design: study.Design{Groups: []string{"G-L-S"}, Series: 1}}
	c.Use = "symmetry [FILE...]"
	c.Short = "Solve the same instances with symmetry breaking off and on"
	c.Long = `Solve generated instances, or files, with symmetry breaking off and on, and show the two side by side.
It fails if they prove different optima. By default it runs G-L-S with the study's own BBLP. With another
method, add --presolve off to see symmetry breaking alone.`
	c.Example = `  mmkpbench symmetry --level 10,15
  mmkpbench symmetry examples/bitwidths/layers.csv --method auto -o effect.csv
  mmkpbench symmetry --groups all --method bblp --presolve off --level 1-100 --totals   # takes minutes`
	flags := c.Flags()
	c.designFlags(&c.design, "10,20,30,40,48,60,70,80,90")
	c.options = kernel.Options{Method: kernel.MethodPaper, Workers: 1}
	c.searchFlags("10s")
	flags.BoolVar(&c.totals, "totals", false, "print only each group's total")
	flags.BoolVar(&c.json, "json", false, "print one JSON object for each instance")
	flags.BoolVar(&c.csv, "csv", false, "print CSV")
	c.outputFlag("also write the rows to a .csv or .json `file`")
	c.inputFlags()
	c.check = func() error {
		if !flags.Changed("level") && flags.Changed("levels") {
			c.design.Level = nil
		}
		if to := format.ForPath(c.output); c.output != "" && to != format.CSV && to != format.JSON || c.json && c.csv {
			return usagef("use one of --json and --csv, and an -o that ends in .csv, .json or .jsonl")
		}
		return c.design.Normalize()
	}
	return c.run
}

func (c *symmetryCommand) run(ctx context.Context, files []string) error {
	var keys []study.Key
	problems := c.problems(files)
	if len(files) == 0 {
		keys = c.design.Keys(study.Shard{})
		problems = generated(c.design.Generator(), keys)
	}
	var solver kernel.Solver
	var rows contrast.Rows
	began := time.Now()
	for p, err := range problems {
		if err != nil {
			c.fail(err)
			continue
		}
		done := len(rows)
		total := max(len(keys), done+1)
		c.status.Show(func() string { return console.Bar(done, done, total, time.Since(began)) + "  " + p.Name })
		if done == 0 { // or the first time would include the solver's setting up
			warmUp := kernel.Options{Method: c.options.Method, Workers: 1, NodeLimit: 1, TimeLimit: c.options.TimeLimit}
			_, _ = solver.Solve(ctx, p, warmUp)
		}
		row, err := contrast.Run(ctx, &solver, p, c.options)
		if err != nil {
			c.fail(err)
		}
		if keys != nil {
			row.Group = keys[done].Group
		}
		rows = append(rows, row)
		if ctx.Err() != nil {
			break
		}
	}
	return c.writeRows(rows, files)
}

func (c *symmetryCommand) writeRows(rows contrast.Rows, files []string) error {
	shown, saved := rows.Text(c.totals), rows.JSON
	if c.json {
		shown = rows.JSON()
	} else if c.csv {
		shown = rows.CSV()
	}
	if c.output == "" {
		return c.print(shown)
	} else if format.ForPath(c.output) == format.CSV {
		saved = rows.CSV
	}
	return errors.Join(c.print(shown), c.write(store.Text(saved()), files...))
}

// generated yields the instances with some keys, up to the first that cannot be made.
func generated(generate func(study.Key) (kernel.Problem, error), keys []study.Key) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		for _, key := range keys {
			if p, err := generate(key); !yield(p, err) || err != nil {
				return
			}
		}
	}
}
