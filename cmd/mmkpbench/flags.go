package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/mmkp/mmkp/kernel"
)

// The flags below are each defined once, for all the commands that take them.

// searchFlags are those of every command that solves. The time limit's default varies.
func (c *command) searchFlags(timeLimit string) {
	flags, o := c.Flags(), &c.options
	flags.TextVar(&o.Method, "method", o.Method, "the `method`: auto, bblp (branch and bound), meet (meet in the "+
		"middle), or paper (the study's plain branch and bound)")
	c.switchFlag(&o.Presolve, "presolve", "presolve and bound rounding")
	c.vectorFlag()
	flags.IntVar(&o.Workers, "workers", o.Workers, "cores to use; 0 is all")
	parsedVar(flags, &o.TimeLimit, "time-limit", "time", timeLimit,
		"stop each solve after this long, such as 10s; 0 is never", parseDuration)
	flags.Int64Var(&o.NodeLimit, "node-limit", 0, "stop each solve after this many nodes")
	parsedVar(flags, &o.MemoryLimit, "memory-limit", "size", "",
		"memory for the search, such as 2GiB (default half the machine's)", parseBytes)
}

func (c *command) switchFlag(to *kernel.Switch, name, what string) {
	c.Flags().TextVar(to, name, *to, what+", `on|off`; by default on, except in --method paper")
	c.Flag(name).DefValue = ""
}

func (c *command) symmetryFlag() { c.switchFlag(&c.options.Symmetry, "symmetry", "symmetry breaking") }

func (c *command) vectorFlag() {
	c.Flags().TextVar(&c.options.Vector, "vector", c.options.Vector, "the instruction `set`: auto, go, avx2 or avx512")
}

func (c *command) startFlag() {
	c.Flags().StringVar(&c.start, "start", "", "a `choice` to start from: a solution file, or indices such as 0,2,1")
}

func (c *command) explainFlag() {
	c.Flags().BoolVar(&c.options.Explain, "explain", true,
		"if nothing fits, find the limits that conflict and the nearest choice; --explain=false saves that time")
}

func (c *command) outputFlag(usage string) { c.Flags().StringVarP(&c.output, "output", "o", "", usage) }

// parsed is a flag whose text a function reads.
type parsed struct {
	kind, initial string
	set           func(string) error
}

func (p parsed) String() string        { return p.initial }
func (p parsed) Type() string          { return p.kind }
func (p parsed) Set(text string) error { return p.set(text) }

// parsedVar defines a flag that parse reads into *to. Help shows initial as its default,
// and it is read first unless it is empty.
func parsedVar[T any](flags *pflag.FlagSet, to *T, name, kind, initial, usage string, parse func(string) (T, error)) {
	value := parsed{kind, initial, func(text string) (err error) {
		*to, err = parse(text)
		return err
	}}
	if initial != "" {
		_ = value.Set(initial) // the defaults are ours, and valid
	}
	flags.Var(value, name, usage)
}

// oneOf returns a parser of the given words.
func oneOf[T ~string](words ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if word := T(strings.ToLower(text)); slices.Contains(words, word) {
			return word, nil
		}
		return "", fmt.Errorf("it must be one of %v", words)
	}
}

// parseDuration takes a bare number as seconds.
func parseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("it must be a time such as 500ms, 10s or 2h")
	}
	return d, nil
}

// parseBytes reads 2GiB and 2G as powers of 1,024, and 2GB as powers of 1,000.
func parseBytes(text string) (int64, error) {
	unit := strings.TrimLeft(text, "0123456789.")
	size, err := strconv.ParseFloat(strings.TrimSuffix(text, unit), 64)
	unit = strings.ToLower(strings.TrimSpace(unit))
	for power, prefix := range []string{"", "k", "m", "g", "t"} {
		bases := map[string]float64{prefix: 1024, prefix + "i": 1024, prefix + "ib": 1024, prefix + "b": 1000}
		if base, ok := bases[unit]; ok && err == nil {
			return int64(min(size*math.Pow(base, float64(power)), 1<<60)), nil
		}
	}
	return 0, errors.New("it must be a size such as 256MiB or 2GiB")
}

// parseRanges reads a list of positive numbers such as 1-10,48, and sorts it.
func parseRanges(text string) (numbers []int, err error) {
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(part), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > 1<<20 {
			return nil, errors.New("it must be numbers from 1, or ranges of them, such as 10-20,48")
		}
		for n := first; n <= last; n++ {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers), nil
}
