package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/gen"
)

// sizeFlags leave the dimensions to the caller, since a study takes a list of them.
func sizeFlags(flags *pflag.FlagSet, classes, items, decimals, levels *int, seed *uint64) {
	flags.IntVar(classes, "classes", 10, "the number of classes, m")
	flags.IntVar(items, "items", 5, "items in each class, n")
	flags.IntVar(decimals, "decimals", 2, "decimal places of formula values")
	flags.IntVar(levels, "levels", 100, "how many capacity levels there are, S")
	flags.Uint64Var(seed, "seed", 1, "the seed of the first series")
}

const groupHelp = `A group is G-x-y, with or without brackets: G-C(L)-D(S) is also G-CL-DS.

  profits x   U uniform, L linear, R one uniform class repeated, C(U) and C(L) by class
  weights y   U uniform, W weakly, S strongly and I inversely correlated,
              D(U), D(W), D(S), D(I) by dimension, and the mixes D(SU), D(SI), D(SUI)

Khan-U, Khan-C and Sbihi are the older generators.`

func (a *app) genCommand() *cobra.Command {
	var size gen.Size
	var level []int
	var levels, count int
	var seed uint64
	var output string
	var to format.Format
	cmd := &cobra.Command{
		Use:   "gen GROUP",
		Short: "Generate instances of the study's groups",
		Long:  "Generate instances. A seed gives the same instance in every release.\n\n" + groupHelp,
		Example: `  mmkpbench gen G-L-S --level 48
  mmkpbench gen G-CL-DS --classes 15 --items 10 --dims 10 -o hard.txt
  mmkpbench gen G-U-W --level 1-100 --series 2 -o all.jsonl`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			group, err := gen.Parse(args[0])
			if err = cmp.Or(err, size.Validate()); err != nil {
				return usageError{err}
			}
			if level == nil && cmd.Flags().Changed("levels") {
				level = []int{max(1, levels/2)}
			}
			if count < 1 || level != nil && level[len(level)-1] > levels {
				return usagef("--series must be at least 1, and each --level from 1 to --levels, which is %d", levels)
			}
			return a.write(output, nil, func(w io.Writer) error {
				writer := a.newWriter(w, cmp.Or(to, format.ForPath(output), format.Ragged))
				for s := range uint64(count) {
					series, err := group.Series(size, seed+s)
					if err == nil {
						err = cmp.Or(cmd.Context().Err(), writeLevels(writer, series, level, levels))
					}
					if err != nil {
						return err
					}
				}
				return nil
			})
		}),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	sizeFlags(flags, &size.Classes, &size.Items, &size.Decimals, &levels, &seed)
	flags.IntVar(&size.Dims, "dims", 5, "the number of dimensions, l")
	parsedVar(flags, &level, "level", "list", "", "the capacity level, or several such as 1-100 (default the middle one, or an older generator's own)", parseRanges)
	flags.IntVar(&count, "series", 1, "how many series, with consecutive seeds")
	parsedVar(flags, &to, "format", "format", "", "ragged, orlib, plain, hiremath, csv, json, lp or mps (default by extension, or ragged)", format.Parse)
	flags.StringVarP(&output, "output", "o", "", "the `file` to write (default standard output)")
	return cmd
}

func writeLevels(w *format.Writer, series *gen.Series, level []int, levels int) error {
	if level == nil {
		return w.Write(series.Usual())
	}
	for _, h := range level {
		p, err := series.Level(h, levels)
		if err == nil {
			err = w.Write(p)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *app) newWriter(w io.Writer, to format.Format) *format.Writer {
	writer := format.NewWriter(w, to)
	writer.Warn = a.status.Warn
	return writer
}
