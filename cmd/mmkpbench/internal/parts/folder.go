// Package parts keeps a split problem in a folder: its parts, their results, and the best
// choice so far, which parts that run side by side share.
package parts

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/audit"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// File names the file of a part, given its number from 1 or a pattern for that.
func File(number string) string { return "part-" + number + ".json" }

// ResultFile names the file of a part's result in the same way.
func ResultFile(number string) string { return "result-" + number + ".json" }

// Write stores the parts of a problem. Part 1 is written last, so it marks a whole split.
func Write(dir string, p kernel.Problem, parts []kernel.Part) error {
	for _, part := range slices.Backward(parts) {
		path := filepath.Join(dir, File(strconv.Itoa(part.Index+1)))
		if err := store.Write(path, func(w io.Writer) error { return format.WritePart(w, p, part) }); err != nil {
			return err
		}
	}
	return nil
}

// first reads part 1 of a folder.
func first(dir string) (kernel.Problem, kernel.PartID, error) {
	p, err := format.ReadProblem(filepath.Join(dir, File("1")), format.Options{})
	if stored, ok := errors.AsType[*format.PartError](err); ok {
		return p, stored.Part.PartID, nil
	}
	return p, kernel.PartID{}, cmp.Or(err, errors.New("it is not a part"))
}

// Existing returns the ID of the split in a folder, or "" if there is none. Splitting again would
// give other parts, and void the results so far, so any other split there is an error.
func Existing(dir string, p kernel.Problem, count int) (split string, err error) {
	stored, id, err := first(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	var was, is bytes.Buffer
	stored.Name = p.Name
	err = errors.Join(err, format.NewWriter(&was, format.JSON).Write(stored),
		format.NewWriter(&is, format.JSON).Write(p))
	if err != nil || id.Count != count || !bytes.Equal(was.Bytes(), is.Bytes()) {
		return "", fmt.Errorf("%s holds another problem, or another number of parts; use another folder, or remove it",
			dir)
	}
	return id.Split, nil
}

// solutionsIn returns the solutions in a file. A file that is anything else has none.
func solutionsIn(path string, p kernel.Problem) []format.Solution {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	text, _ := os.ReadFile(path)
	solutions, _ := format.ReadSolutions(bytes.NewReader(text), path, p, format.Options{})
	return solutions
}

// Earlier returns the results that a file already has of a part. They are worth keeping when it
// is solved again, as a merge takes the best of their bounds.
func Earlier(path string, p kernel.Problem, id kernel.PartID) []format.Solution {
	return slices.DeleteFunc(solutionsIn(path, p), func(s format.Solution) bool {
		return s.Part == nil || s.Part.Split != id.Split || s.Part.Index != id.Index
	})
}

// finished reports whether a part's result is done, and has a choice that reaches its bound.
func finished(s format.Solution) bool {
	alone := *s.Part
	alone.Index, alone.Count = 0, 1
	_, open, err := kernel.Merge([]kernel.PartResult{alone})
	return err == nil && len(open) == 0
}

// Unfinished returns the numbers, from 1, of the parts that have no finished result in a folder.
func Unfinished(dir string, p kernel.Problem, split string, count int) (numbers []int) {
	for index := range count {
		path := filepath.Join(dir, ResultFile(strconv.Itoa(index+1)))
		if !slices.ContainsFunc(Earlier(path, p, kernel.PartID{Split: split, Index: index}), finished) {
			numbers = append(numbers, index+1)
		}
	}
	return numbers
}

// Complete checks a merged result against its problem, and returns that, if part 1 of the split is in a folder.
// Otherwise the problem is empty.
func Complete(dir, split string, r *kernel.Result) (kernel.Problem, error) {
	if p, id, err := first(dir); err == nil && id.Split == split {
		return p, account(p, r)
	}
	return kernel.Problem{}, nil
}

// account checks a result that has no more than a choice and its objective, and adds its usage.
func account(p kernel.Problem, r *kernel.Result) error {
	if r.Objective == nil {
		return nil
	}
	totals, err := audit.Check(p, format.Solution{Objective: r.Objective, Choice: r.Choice, Taken: r.Taken})
	if err != nil {
		return fmt.Errorf("a part's result is damaged: %w", err)
	}
	r.Usage = totals.Usage
	return nil
}
