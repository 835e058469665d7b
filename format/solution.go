package format

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

const solutionFormat = "mmkp-solution"

// Solution is a stored result. Reading one checks nothing about its claims; see
// [kernel.Check].
type Solution struct {
	Name      string         `json:"name"`
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Bound     *kernel.Number `json:"bound"`
	Choice    []int          `json:"choice"`
	Items     []string       `json:"items,omitempty"`
	// Part is set if this is the result of one part of a split problem.
	Part *kernel.PartResult `json:"part,omitempty"`
}

type solutionJSON struct {
	envelope
	Solution
}

// NewSolution returns what is stored of a result.
func NewSolution(name string, r kernel.Result) Solution {
	return Solution{Name: name, Status: r.Status, Objective: r.Objective, Bound: r.Bound, Choice: r.Choice, Items: r.Items}
}

// WriteSolution writes a solution as one line of JSON.
func WriteSolution(w io.Writer, s Solution) error {
	return writeDocument(w, solutionJSON{sealed(solutionFormat), s})
}

// WriteChoice writes a choice for a spreadsheet: a row for each class, with the name of
// its item and the item's index from 0, or −1 for none.
func WriteChoice(w io.Writer, p kernel.Problem, choice []int) error {
	if _, err := kernel.Check(p, choice); err != nil {
		return err
	}
	rows := [][]string{{"class", "item", "index"}}
	for i, j := range choice {
		item := noneMark
		if j >= 0 {
			item = AsText(nameOr(p.Classes[i].Items[j].Name, "i", j))
		}
		rows = append(rows, []string{AsText(ClassName(p, i)), item, strconv.Itoa(j)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// ReadSolutions reads what WriteSolution or WriteChoice wrote, the lines of
// "mmkpbench solve --json", or a bare list of indices. Of the options it uses Encoding.
// A table's classes and items are looked up by name in p; other forms do not need it.
func ReadSolutions(r io.Reader, name string, p kernel.Problem, options Options) ([]Solution, error) {
	s := &source{Options: Options{Encoding: options.Encoding}, file: name}
	decoded, err := s.decode(r)
	if err != nil {
		return nil, s.wrap(err)
	}
	if !startsLikeJSON(decoded) {
		text, err := readText(decoded)
		if err != nil {
			return nil, s.wrap(err)
		}
		choice, err := s.readChoice(text, p)
		if err != nil {
			return nil, err
		}
		return []Solution{{Status: kernel.Feasible, Choice: choice}}, nil
	}
	var solutions []Solution
	for d, err := range s.documents(decoded, 0, "choice") {
		var stored *solutionJSON
		if err == nil {
			stored, err = unmarshal[solutionJSON](s, d, false)
		}
		if err == nil && stored.expect(solutionFormat) != nil {
			err = s.errorf(d.line, "%w", stored.expect(solutionFormat))
		}
		if err != nil {
			return nil, err
		}
		solutions = append(solutions, stored.Solution)
	}
	return solutions, nil
}

func (s *source) readChoice(text []byte, p kernel.Problem) ([]int, error) {
	if h, err := s.findHeader(text); err == nil {
		return s.readChoiceTable(h, p)
	}
	var choice []int
	for f := (fields{rest: bytes.Trim(bytes.TrimSpace(text), "[]"), commas: true}); len(f.peek()) > 0; {
		field := f.next()
		index, err := strconv.Atoi(string(field))
		if err != nil {
			return nil, s.errorf(f.line, "expected an item's index, but found %s", excerpt(field))
		}
		choice = append(choice, index)
	}
	if choice == nil {
		return nil, s.wrap(errors.New("the file is empty"))
	}
	return choice, nil
}

// readChoiceTable goes by names, which are what a person edits. The index only tells
// apart items of one name.
func (s *source) readChoiceTable(h *header, p kernel.Problem) ([]int, error) {
	classColumn, itemColumn, indexColumn := h.column("class"), h.column("item"), h.column("index")
	if itemColumn < 0 {
		return nil, s.errorf(h.line, "there is no column \"item\"")
	}
	if err := s.requireUTF8(h.body, h.line); err != nil {
		return nil, err
	}
	choice, open := make([]int, len(p.Classes)), map[string][]int{}
	for i := range choice {
		name := foldName(ClassName(p, i))
		choice[i], open[name] = -1, append(open[name], i)
	}
	return choice, s.eachRow(h, func(line int, cells []string) error {
		class, item := unguard(cells[classColumn]), cells[itemColumn]
		candidates := open[foldName(class)]
		if len(candidates) == 0 {
			return s.errorf(line, "the problem has no class %q, or it was already given an item", class)
		}
		i := candidates[0]
		if open[foldName(class)] = candidates[1:]; item == "" || sameName(item, noneMark) {
			return nil
		}
		for j, other := range p.Classes[i].Items {
			if sameName(nameOr(other.Name, "i", j), unguard(item)) && (choice[i] < 0 || indexColumn >= 0 && cells[indexColumn] == strconv.Itoa(j)) {
				choice[i] = j
			}
		}
		if choice[i] < 0 {
			return s.errorf(line, "class %q has no item %q", class, item)
		}
		return nil
	})
}
