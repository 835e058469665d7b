package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// allClasses is the value of a bare --optional.
const allClasses = "(all)"

// checkOptional catches "--optional conv1", in which the class's name has become a file's,
// before anything is solved with every class optional.
func (c *command) checkOptional(files []string) error {
	for _, file := range files {
		if !c.input.AllOptional || file == standard || len(files) == 1 {
			continue
		}
		if info, err := os.Stat(file); err != nil || info.IsDir() {
			return usageError{fmt.Errorf("%s: no such file; if it is a class, write --optional=%[1]s, as "+
				"--optional alone makes every class optional", file)}
		}
	}
	return nil
}

// inputFlags say how to read problems.
func (c *command) inputFlags() {
	flags, o := c.Flags(), &c.input
	o.Warn, o.Understood = c.status.Warn, c.status.Say
	parsedVar(flags, &o.Format, "format", "format", "",
		"read as csv, xlsx, json, lp, mps, orlib, plain, hiremath or ragged (default detected)", format.Parse)
	limitsVar(flags, &o.Max, &o.MaxTimes, "max",
		"an upper limit for a dimension: a number, or a time such as 4:00; may be repeated")
	limitsVar(flags, &o.Min, &o.MinTimes, "min", "a lower limit for a dimension; may be repeated")
	parsedVar(flags, &o.Optional, "optional", "CLASS", "",
		"classes may be left empty; --optional=CLASS, which may be repeated, names one",
		func(text string) ([]string, error) {
			if text == allClasses {
				o.AllOptional = true
				return o.Optional, nil
			}
			return append(o.Optional, text), nil
		})
	flags.Lookup("optional").NoOptDefVal = allClasses
	flags.BoolVar(&o.Exact, "exact", false,
		"read the numbers of LP, MPS and workbooks as written, with their floating-point noise")
	countFlags(flags, o)
	tableFlags(flags, o)
}

func tableFlags(flags *pflag.FlagSet, o *format.Options) {
	flags.StringVar(&o.Table.Class, "class", "",
		"the table's class `column` (default class; without one, each row is taken or left)")
	flags.StringVar(&o.Table.Item, "item", "", "the table's item `column` (default item or name)")
	flags.StringVar(&o.Table.Maximize, "maximize", "", "the table's `column` to maximise (default profit or value)")
	flags.StringVar(&o.Table.Minimize, "minimize", "", "the table's `column` to minimise (default cost)")
	flags.StringArrayVar(&o.Table.Ignore, "ignore", nil,
		"a `column` of the table that is not a dimension; may be repeated")
	flags.StringArrayVar(&o.Table.Tags, "tags", nil,
		"a `column` whose cells list several values for --class or --per, as in RB/FLEX; may be repeated")
	flags.StringVar(&o.Table.Needs, "needs", "", "the `column` that lists the items which a row can be taken only with")
	flags.StringVar(&o.Table.Sheet, "sheet", "", "the `name` of the workbook's sheet (default the first with a table)")
	flags.BoolVar(&o.Table.SkipIncomplete, "skip-incomplete", false,
		"leave out, and list, the rows that lack a number they need")
	parsedVar(flags, &o.Table.Totals, "sum-rows", "keep|skip", "",
		"what to do with a row that may be the total of others", oneOf(format.TotalsKeep, format.TotalsSkip))
	parsedVar(flags, &o.Table.Case, "case", "sensitive|insensitive", "",
		"how to read class names that differ only in letter case", oneOf(format.CaseSensitive, format.CaseInsensitive))
	flags.StringVar(&o.Encoding, "encoding", "",
		"the character `set` of a file that is not Unicode, such as shift_jis (default windows-1252)")
	parsedVar(flags, &o.Decimal, "decimal", "point|comma", "", "the decimal mark, where a file leaves it in doubt",
		func(text string) (rune, error) {
			word, err := oneOf("point", "comma", ".", ",")(text)
			if word == "comma" || word == "," {
				return ',', err
			}
			return '.', err
		})
}

func countFlags(flags *pflag.FlagSet, o *format.Options) {
	parsedVar(flags, &o.Take, "take", "[CLASS=]RANGE", "",
		"how many items of each class, or of that one: N, A..B, A.. or ..B (default 1); may be repeated",
		func(text string) ([]format.Take, error) {
			class, count, err := cutRange(text)
			return append(o.Take, format.Take{Class: class, Range: count}), err
		})
	parsedVar(flags, &o.Per, "per", "COLUMN[:VALUE]=RANGE", "",
		"how many taken rows may share each value of a column, or that value; may be repeated",
		func(text string) ([]format.Per, error) {
			group, count, err := cutRange(text)
			if group == "" {
				err = errors.New("it must be a column's name, =, and a range, such as club=0..3")
			}
			column, value, _ := strings.Cut(group, ":")
			return append(o.Per, format.Per{Column: column, Value: value, Range: count}), err
		})
	parsedVar(flags, &o.Total, "total", "RANGE", "", "how many rows to take in all",
		func(text string) (*kernel.Range, error) {
			count, err := format.ParseRange(text)
			return &count, err
		})
	parsedVar(flags, &o.Copies, "copies", "N|COLUMN", "",
		"how often a row may be taken, or inf; each copy counts towards --take, --per and --total",
		func(text string) (int, error) {
			o.Table.Copies = ""
			value, err := strconv.ParseFloat(text, 64)
			if err != nil {
				o.Table.Copies = text
				return 0, nil
			}
			if math.IsInf(value, 1) {
				return kernel.Unlimited, nil
			}
			if count, err := strconv.Atoi(text); err == nil && count > 0 {
				return count, nil
			}
			return 0, errors.New("it must be a whole number from 1, inf, or a column's name")
		})
}

// cutRange reads a range, after a name and = if there are any.
func cutRange(text string) (name string, count kernel.Range, err error) {
	at := strings.LastIndex(text, "=")
	count, err = format.ParseRange(text[at+1:])
	return text[:max(at, 0)], count, err
}

// limitsVar defines a flag that adds a NAME=V each time it is given.
func limitsVar(flags *pflag.FlagSet, to *[]format.Limit, times *[]format.TimeLimit, name, usage string) {
	parsedVar(flags, to, name, "NAME=V", "", usage, func(text string) ([]format.Limit, error) {
		at := strings.LastIndex(text, "=")
		if at < 1 {
			return nil, errors.New("it must be a dimension's name, =, and a number")
		}
		written := strings.TrimSpace(text[at+1:])
		if strings.Contains(written, ":") {
			*times = append(*times, format.TimeLimit{Name: text[:at], Time: written})
			return *to, nil
		}
		value, err := kernel.ParseNumber(written)
		if err != nil {
			err = fmt.Errorf("%w; write it with a decimal point, and without a unit or grouped thousands", err)
		}
		return append(*to, format.Limit{Name: text[:at], Value: value}), err
	})
}
