package main

import (
	"errors"
	"runtime/debug"

	"github.com/spf13/pflag"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// The flags below are each defined once, for all the commands that take them.

func vectorFlag(flags *pflag.FlagSet, o *kernel.Options) {
	flags.TextVar(&o.Vector, "vector", o.Vector, "the instruction `set`: auto, go, avx2 or avx512")
}

func startFlag(flags *pflag.FlagSet, start *string) {
	flags.StringVar(start, "start", "", "a `choice` to start from: a solution file, or indices such as 0,2,1")
}

func symmetryFlag(flags *pflag.FlagSet, o *kernel.Options) {
	flags.TextVar(&o.Symmetry, "symmetry", o.Symmetry, "symmetry breaking, `on|off`; by default on, except in --method paper")
}

// searchFlags are those of every command that solves. The time limit's default varies.
func searchFlags(flags *pflag.FlagSet, o *kernel.Options, timeLimit string) {
	flags.TextVar(&o.Method, "method", o.Method, "the `method`: auto, bblp (the tree), meet, or paper (the study's plain BBLP)")
	flags.TextVar(&o.Presolve, "presolve", o.Presolve, "presolve and bound rounding, `on|off`; by default on, except in --method paper")
	vectorFlag(flags, o)
	flags.IntVar(&o.Workers, "workers", o.Workers, "cores to use; 0 is all")
	parsedVar(flags, &o.TimeLimit, "time-limit", "time", timeLimit, "stop each solve after this long, such as 10s; 0 is never", parseDuration)
	flags.Int64Var(&o.NodeLimit, "node-limit", 0, "stop each solve after this many nodes")
	parsedVar(flags, &o.MemoryLimit, "memory-limit", "size", "", "memory for the search, such as 2GiB (default half the machine's)", parseBytes)
}

// prepare checks the options, and keeps the collector's garbage within the memory limit too.
func prepare(o kernel.Options) error {
	if err := o.Validate(); err != nil {
		return usageError{err}
	}
	if o.MemoryLimit > 0 {
		debug.SetMemoryLimit(o.MemoryLimit + 40<<20)
	}
	return nil
}

// allClasses is the value of a bare --optional.
const allClasses = "(all)"

// inputFlags say how to read problems.
func (a *app) inputFlags(flags *pflag.FlagSet) *format.Options {
	o := &format.Options{Warn: func(message string) { a.status.Warn(message) }}
	parsedVar(flags, &o.Format, "format", "format", "", "read as orlib, plain, hiremath, ragged, csv or json (default detected)", func(text string) (format.Format, error) {
		f, err := format.Parse(text)
		if f == format.LP || f == format.MPS {
			err = errors.New("that format can be written but not read")
		}
		return f, err
	})
	limitsVar(flags, &o.Max, "max", "an upper limit for a dimension; may be repeated")
	limitsVar(flags, &o.Min, "min", "a lower limit for a dimension; may be repeated")
	parsedVar(flags, &o.Optional, "optional", "CLASS", "", "classes may be left empty; --optional=CLASS, which may be repeated, names one", func(text string) ([]string, error) {
		if text == allClasses {
			o.AllOptional = true
			return o.Optional, nil
		}
		return append(o.Optional, text), nil
	})
	flags.Lookup("optional").NoOptDefVal = allClasses
	flags.StringVar(&o.Table.Class, "class", "", "the table's class `column` (default class)")
	flags.StringVar(&o.Table.Item, "item", "", "the table's item `column` (default item)")
	flags.StringVar(&o.Table.Maximize, "maximize", "", "the table's `column` to maximise (default profit or value)")
	flags.StringVar(&o.Table.Minimize, "minimize", "", "the table's `column` to minimise (default cost)")
	flags.StringArrayVar(&o.Table.Ignore, "ignore", nil, "a `column` of the table that is not a dimension; may be repeated")
	parsedVar(flags, &o.Table.Case, "case", "sensitive|insensitive", "", "how to read class names that differ only in letter case", oneOf(format.CaseSensitive, format.CaseInsensitive))
	flags.StringVar(&o.Encoding, "encoding", "", "the character `set` of a file that is not Unicode, such as windows-1252")
	parsedVar(flags, &o.Decimal, "decimal", "point|comma", "", "the decimal mark, where a file leaves it in doubt", func(text string) (rune, error) {
		word, err := oneOf("point", "comma", ".", ",")(text)
		if word == "comma" || word == "," {
			return ',', err
		}
		return '.', err
	})
	return o
}
