package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
)

// sizeFlags leave the dimensions to the caller, since a study takes a list of them.
func (c *command) sizeFlags(d *study.Design) {
	c.Flags().IntVar(&d.Classes, "classes", 10, "the number of classes, m")
	c.Flags().IntVar(&d.Items, "items", 5, "items in each class, n")
	c.Flags().IntVar(&d.Decimals, "decimals", 2, "decimal places of formula values")
	c.Flags().IntVar(&d.Levels, "levels", 100, "how many capacity levels there are, S")
	c.Flags().Uint64Var(&d.Seed, "seed", 1, "the seed of the first series")
}

const groupHelp = `A group is G-x-y, with or without brackets: G-C(L)-D(S) is also G-CL-DS.

  profits x   U uniform, L linear, R one uniform class repeated, C(U) and C(L) by class
  weights y   U uniform, W weakly, S strongly and I inversely correlated,
              D(U), D(W), D(S), D(I) by dimension, and the mixes D(SU), D(SI), D(SUI)

Khan-U, Khan-C and Sbihi are the older generators.`

type genCommand struct {
	*command
	study.Design
	dims      int
	maxWeight int64
	to        format.Format
}

// maker returns the instance of a seed at a capacity level, or at its usual one for level 0.
type maker func(seed uint64, level int) (kernel.Problem, error)

func defineGen(base *command) action {
	c, shapes := &genCommand{command: base, Design: study.Design{Level: []int{0}}}, ""
	for _, shape := range gen.Shapes() {
		shapes += fmt.Sprintf("\n  %-22s %s", shape.Name(), shape.About())
	}
	c.Use = "gen GROUP|SHAPE"
	c.Short = "Generate instances of the study's groups, and of other shapes"
	c.Long = "Generate instances. A seed gives the same instance in every release.\n\n" + groupHelp + `

A shape has usual sizes of its own, and is written as JSON by default. Its profits are p, and its
weights w are drawn from 1 to R.
` + shapes
	c.Example = `  mmkpbench gen G-L-S --level 48
  mmkpbench gen G-CL-DS --classes 15 --items 10 --dims 10 -o hard.txt
  mmkpbench gen G-U-W --level 1-100 --series 2 -o all.jsonl
  mmkpbench gen knapsack-strong --classes 200 --range 1000 -o strong.json
  mmkpbench gen jooken_n_800_g_6_eps_0.1 -o groups.json`
	c.Args = cobra.ExactArgs(1)
	flags := c.Flags()
	c.sizeFlags(&c.Design)
	flags.IntVar(&c.dims, "dims", 5, "the number of dimensions, l")
	flags.Int64Var(&c.maxWeight, "range", 0, "a shape's greatest weight, R")
	parsedVar(flags, &c.Level, "level", "list", "",
		"the capacity level, or several such as 1-100 (default the middle one, or the generator's own)", parseRanges)
	flags.IntVar(&c.Series, "series", 1, "how many series, with consecutive seeds")
	parsedVar(flags, &c.to, "format", "format", "",
		"ragged, orlib, plain, hiremath, csv, xlsx, json, lp or mps (default by extension, or ragged)", format.Parse)
	c.outputFlag("the `file` to write (default standard output)")
	return c.run
}

func (c *genCommand) run(ctx context.Context, args []string) error {
	choose, usual := c.group, format.Ragged
	family, _, _ := strings.Cut(args[0], "_") // parameters may follow
	if _, err := gen.ParseShape(family); err == nil {
		choose, usual = c.shape, format.JSON
	}
	instance, err := choose(args[0])
	if err != nil {
		return usageError{err}
	}
	return c.write(func(w io.Writer) error {
		writer := c.newWriter(w, cmp.Or(c.to, format.ForPath(c.output), usual))
		for series := range uint64(c.Series) {
			for _, level := range c.Level {
				p, err := instance(c.Seed+series, level)
				if err := cmp.Or(err, ctx.Err()); err != nil {
					return err
				}
				if err := writer.Write(p); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (c *genCommand) group(name string) (maker, error) {
	group, err := gen.Parse(name)
	switch given := c.Flags().Changed; {
	case err != nil:
		return nil, fmt.Errorf("%w; nor is it a shape", err)
	case given("range"):
		return nil, errors.New("--range goes with a shape, not a group")
	case c.Series < 1 || c.Levels < 1 || slices.Max(c.Level) > c.Levels:
		return nil, fmt.Errorf("--series must be at least 1, and each --level from 1 to --levels, which is %d",
			c.Levels)
	case !given("level") && given("levels"):
		c.Level = []int{max(1, c.Levels/2)}
	}
	size := gen.Size{Classes: c.Classes, Items: c.Items, Dims: c.dims, Decimals: c.Decimals}
	var series *gen.Series
	return func(seed uint64, level int) (p kernel.Problem, err error) {
		if level == c.Level[0] { // the other levels share its items
			series, err = group.Series(size, seed)
		}
		if err != nil {
			return p, err
		} else if level == 0 {
			return series.Usual(), nil
		}
		return series.Level(level, c.Levels)
	}, size.Validate()
}

func (c *genCommand) shape(name string) (maker, error) {
	recipe := gen.Recipe{Classes: c.Classes, Items: c.Items, Dims: c.dims, Levels: c.Levels, Range: c.maxWeight}
	for flag, field := range map[string]*int{
		"classes": &recipe.Classes, "items": &recipe.Items, "dims": &recipe.Dims, "levels": &recipe.Levels,
	} {
		if !c.Flags().Changed(flag) {
			*field = 0 // the shape's usual value
		} else if *field < 1 {
			return nil, fmt.Errorf("--%s must be at least 1", flag)
		}
	}
	if c.Series < 1 || c.Flags().Changed("decimals") {
		return nil, errors.New("--series must be at least 1, and --decimals goes with a group, not a shape")
	}
	shape, err := gen.ParseShape(name)
	return func(seed uint64, level int) (kernel.Problem, error) {
		recipe.Level = level
		p, err := shape.Problem(recipe, seed)
		if err != nil {
			return p, usageError{err}
		}
		return p, nil
	}, err
}
