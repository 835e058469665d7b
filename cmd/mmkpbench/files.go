package main

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/serve"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/warm"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// standard is the file name of standard input, and of standard output.
const standard = "-"

// batches yields the problems of some files in order, not yet decoded: each time some that are consecutive, with
// about the bytes that they take once decoded. The workers are as in [format.ReadBatches].
func (c *command) batches(files []string, workers int) iter.Seq2[[]serve.Source, int64] {
	if c.supplied != nil {
		return c.supplied
	}
	return func(yield func([]serve.Source, int64) bool) {
		if err := c.checkOptional(files); err != nil {
			yield(only(kernel.Problem{}, err), 0)
			return
		}
		for _, file := range files {
			if !c.readFile(file, workers, yield) {
				return
			}
		}
	}
}

// readFile yields a file's batches, and reports whether more are wanted.
func (c *command) readFile(path string, workers int, yield func([]serve.Source, int64) bool) bool {
	warm.Expect(path)
	input, name := c.stdin, "stdin"
	if path != standard {
		file, err := os.Open(path)
		if err != nil {
			return yield(only(kernel.Problem{}, &format.Error{File: path, Err: errors.Unwrap(err)}), 0)
		}
		defer file.Close()
		input, name = file, path
	}
	for batch := range format.ReadBatches(input, name, c.input, workers) {
		sources := make([]serve.Source, batch.Len())
		for at := range sources {
			sources[at] = func(decoder *format.Decoder) (kernel.Problem, error) { return decoder.Decode(batch, at) }
		}
		if !yield(sources, batch.Bytes()) {
			return false
		}
	}
	return true
}

// only returns a batch of one problem, or of one fault.
func only(p kernel.Problem, err error) []serve.Source {
	return []serve.Source{func(*format.Decoder) (kernel.Problem, error) { return p, err }}
}

// problems yields the problems of some files one by one.
func (c *command) problems(files []string) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		for sources := range c.batches(files, 1) {
			for _, decode := range sources {
				if !yield(decode(new(format.Decoder))) {
					return
				}
			}
		}
	}
}

// readAll returns the problems of some files, and fails at the first bad one.
func (c *command) readAll(files []string) (problems []kernel.Problem, err error) {
	for p, err := range c.problems(files) {
		if err != nil {
			return nil, err
		}
		problems = append(problems, p)
	}
	return problems, nil
}

// readOne reads files that must hold one problem in all, as some flag or command needs.
func (c *command) readOne(files []string, neededBy string) (kernel.Problem, error) {
	problems, err := c.readAll(files)
	if err == nil && len(problems) != 1 {
		err = fmt.Errorf("%s needs one problem, but the input has %d", neededBy, len(problems))
	}
	if err != nil {
		return kernel.Problem{}, err
	}
	return problems[0], nil
}

// readSolutions reads a file of solutions; p is for one that names its items.
func (c *command) readSolutions(path string, p kernel.Problem) ([]format.Solution, error) {
	if path == standard {
		return format.ReadSolutions(c.stdin, "stdin", p, c.input)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return format.ReadSolutions(file, path, p, c.input)
}

// readStart sets the options' start from the value of --start, if that is given.
func (c *command) readStart(p kernel.Problem) (err error) {
	var solutions []format.Solution
	switch {
	case c.start == "":
		return nil
	case strings.Trim(c.start, "0123456789-,[] ") == "" && c.start != standard,
		strings.HasPrefix(c.start, `{"`): // a whole solution, as the Python package gives one
		solutions, err = format.ReadSolutions(strings.NewReader(c.start), "--start", p, c.input)
	default:
		solutions, err = c.readSolutions(c.start, p)
	}
	if err != nil {
		return err
	}
	c.options.Start, c.options.StartTaken = solutions[0].Choice, solutions[0].Taken
	if c.options.Start == nil && c.options.StartTaken == nil {
		c.status.Warn(c.start + " has no choice to start from")
	}
	return nil
}

// print writes to standard output, out of the way of the live line.
func (a *app) print(text string) error {
	return a.status.Aside(func() error { return store.Text(text)(a.stdout) })
}

// write sends output to the file of -o, whole or not at all, or to standard output.
func (c *command) write(produce func(io.Writer) error, inputs ...string) error {
	if c.output == "" || c.output == standard {
		return produce(c.stdout)
	}
	return store.Write(c.output, produce, inputs...)
}
