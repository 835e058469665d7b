package main

import (
	"errors"
	"iter"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// read yields the problems of some files, in order.
func (a *app) read(files []string, options *format.Options) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		for _, file := range files {
			problems := format.ReadFile(file, *options)
			if file == standard {
				problems = format.Read(a.stdin, "stdin", *options)
			}
			for p, err := range problems {
				if !yield(p, err) {
					return
				}
			}
		}
	}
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

// limitsVar defines a flag that adds a NAME=V each time it is given.
func limitsVar(flags *pflag.FlagSet, to *[]format.Limit, name, usage string) {
	parsedVar(flags, to, name, "NAME=V", "", usage, func(text string) ([]format.Limit, error) {
		at := strings.LastIndex(text, "=")
		if at < 1 {
			return nil, errors.New("it must be a dimension's name, =, and a number")
		}
		value, err := kernel.ParseNumber(strings.TrimSpace(text[at+1:]))
		return append(*to, format.Limit{Name: text[:at], Value: value}), err
	})
}
