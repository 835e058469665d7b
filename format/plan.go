package format

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/jsondoc"
	"github.com/mmkp/mmkp/format/internal/layout"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/format/internal/workbook"
	"github.com/mmkp/mmkp/kernel"
)

// planName is that of a saved plan's sheet.
const planName = "plan"

// WriteChoice writes a choice for a spreadsheet, as [WritePlan] does in CSV.
func WriteChoice(w io.Writer, p kernel.Problem, choice []int) error {
	if _, err := kernel.Check(p, choice); err != nil {
		return err
	}
	return WritePlan(w, CSV, p, kernel.Result{Choice: choice})
}

// WritePlan writes what a result takes as CSV or XLSX. A table read with [Options.KeepRows]
// gives its chosen rows whole, and any other problem their class and item. Each row ends in
// the item's index from 0, or −1 for none, and in its count where a class can give several.
// If the class column is among [Table.Tags], a column before the index says which class the row fills.
// A model from LP or MPS gives its variables. Without a choice there is only the header.
func WritePlan(w io.Writer, f Format, p kernel.Problem, r kernel.Result) (err error) {
	switch {
	case !f.IsTable():
		err = fmt.Errorf("a plan is written as csv or xlsx, not %q", f)
	case r.Taken != nil:
		_, err = kernel.CheckTaken(p, r.Taken)
	case r.Choice != nil:
		_, err = kernel.Check(p, r.Choice)
	}
	if err != nil {
		return err
	}
	if isModel(p) {
		return writeSheet(w, f, planName, variableSheet(VariablesOf(p, r.Choice, r.Taken)))
	}
	from := originOf(p)
	var slots []string
	if from.slots != nil {
		slots = ClassesOf(p, r.Choice, r.Taken)
	}
	return writeSheet(w, f, planName, table.OfPlan(p, from.rows, entriesOf(r.Choice, r.Taken), slots))
}

func variableSheet(variables Variables) table.Sheet {
	return table.Sheet{Rows: func(emit func(...table.Cell)) {
		emit(table.Name("variable"), table.Name("value"))
		for _, v := range variables {
			emit(table.Name(v.Name), table.Number(v.Value))
		}
	}}
}

// ReadSolutions reads what WriteSolution or WritePlan wrote, the lines of "mmkpbench solve
// --json", or a bare list of indices. Names are looked up in p, which JSON needs only for a
// model's variables, and columns are named by the options with which p was read. A plan
// gives Taken if p takes several items from a class, and otherwise Choice.
func ReadSolutions(r io.Reader, name string, p kernel.Problem, options Options) (all []Solution, err error) {
	in := &input{source.File{Name: name}, options}
	err = in.catch(func() { all = in.readSolutions(r, p) })
	return all, err
}

// respellItems gives a stored solution the present names of the items that an earlier release spelt as dates in place
// of numbers, or the other way round.
func (s *Solution) respellItems(p kernel.Problem) {
	for at, t := range entriesOf(s.Choice, s.Taken) {
		exists := t.Class >= 0 && t.Class < len(p.Classes) && t.Item >= 0 && t.Item < len(p.Classes[t.Class].Items)
		if !exists || at >= len(s.Items) {
			continue
		}
		name := p.Classes[t.Class].Items[t.Item].Name
		if name != s.Items[at] && slices.Contains(notation.Respellings(s.Items[at]), name) {
			s.Items[at] = name
		}
	}
}

func (in *input) readSolutions(r io.Reader, p kernel.Problem) (solutions []Solution) {
	stream := in.openSolutions(r)
	if jsondoc.Starts(stream) {
		abort.On(jsondoc.Each(in.File, stream, "choice", func(stored *solutionJSON) (err error) {
			err = stored.Expect(solutionFormat)
			if err == nil && stored.Variables != nil && isModel(p) {
				stored.Items = nil // the model may have come in another order
				stored.Choice, stored.Taken, err = ChoiceOf(p, stored.Variables)
			}
			stored.allowForRepair(p)
			stored.respellItems(p)
			solutions = append(solutions, stored.Solution)
			return err
		}))
		return solutions
	}
	text := abort.Must(stream.Text())
	if stream.Archive {
		text = planSheet(text)
	}
	text, _ = source.GuessCodePage(text)
	s := Solution{Status: kernel.Feasible}
	if !isModel(p) {
		s.Choice, s.Taken = in.readPlan(text, p)
		return []Solution{s}
	}
	var err error
	s.Variables = abort.Must(readVariables([]byte(text), in.Name))
	s.Choice, s.Taken, err = ChoiceOf(p, s.Variables)
	abort.On(err)
	return []Solution{s}
}

// openSolutions uses the option's encoding only for text that is not UTF-8, in which plans are saved.
func (in *input) openSolutions(r io.Reader) *source.Stream {
	stream := abort.Must(source.Open(r, ""))
	if in.Encoding == "" {
		return stream
	}
	text, encoding := abort.Must(stream.Text()), in.Encoding
	if utf8.ValidString(text) {
		encoding = ""
	}
	return abort.Must(source.Open(strings.NewReader(text), encoding))
}

// planSheet returns the text of the sheet called plan, or else of the first.
func planSheet(archive string) string {
	book := workbook.Open(archive)
	all := book.Sheets("")
	if len(all) == 0 {
		abort.At(0, "the workbook has no sheet")
	}
	return book.Read(all[max(0, slices.Index(all, planName))]).Text
}

// readPlan reads a table, or else a list of indices.
func (in *input) readPlan(text string, p kernel.Problem) (choice []int, taken []kernel.Taken) {
	options := in.tableOptions()
	options.ClassTags = originOf(p).slots != nil
	taken = table.ReadPlan(text, p, options)
	if taken == nil {
		choice = abort.Must(layout.ReadIndices(in.File, text))
		if p.TakesSeveral() {
			abort.At(0, "a class can give several items, so a list of indices does not say what is taken; "+
				"give a saved plan or solution")
		}
		return choice, nil
	}
	if p.TakesSeveral() {
		return nil, taken
	}
	choice = slices.Repeat([]int{-1}, len(p.Classes))
	for _, t := range taken {
		choice[t.Class] = t.Item
	}
	return choice, nil
}
