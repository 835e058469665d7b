package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/format"
)

func defineConvert(c *command) action {
	c.Use = "convert FILE..."
	c.Short = "Write problems in another format"
	c.Long = `Write problems in another format. CSV, LP and MPS hold one problem each. Where a format cannot
hold a problem as it is, an equivalent one is written, and a warning says what changed.`
	c.Example = `  mmkpbench convert examples/bitwidths/layers.csv -o layers.json
  mmkpbench convert layers.json --to lp > layers.lp
  mmkpbench gen G-U-W --series 5 | mmkpbench convert - --instance 3 -o third.mps`
	c.Args = cobra.MinimumNArgs(1)
	var to format.Format
	parsedVar(c.Flags(), &to, "to", "format", "",
		"ragged, orlib, plain, hiremath, csv, json, lp or mps (default by extension)", format.Parse)
	c.outputFlag("the `file` to write (default standard output)")
	instance := c.Flags().Int("instance", 0, "write only this instance of the input, from 1")
	c.inputFlags()
	return func(ctx context.Context, files []string) error {
		to = cmp.Or(to, format.ForPath(c.output))
		if to == format.Auto {
			return usagef("say which format to write, with --to or with the extension of -o: %v", format.Formats())
		}
		convert := func(w io.Writer) error { return c.convert(ctx, files, *instance, c.newWriter(w, to)) }
		return c.write(convert, files...)
	}
}

func (a *app) newWriter(w io.Writer, to format.Format) *format.Writer {
	writer := format.NewWriter(w, to)
	writer.Warn = a.status.Warn
	return writer
}

// convert writes the problems, or only the one of some number, from 1.
func (c *command) convert(ctx context.Context, files []string, only int, writer *format.Writer) error {
	count := 0
	for p, fault := range c.problems(files) {
		count++
		if only != 0 && count != only {
			continue
		}
		if err := cmp.Or(fault, ctx.Err()); err != nil {
			return err
		}
		if err := writer.Write(p); err != nil {
			if count > 1 && only == 0 {
				return fmt.Errorf("%s: %w; --instance picks one", p.Name, err)
			}
			return fmt.Errorf("%s: %w", p.Name, err)
		}
	}
	if only < 0 || only > count {
		return fmt.Errorf("there is no instance %d; the input has %d", only, count)
	}
	return nil
}
