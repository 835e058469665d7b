package format

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

// header is the first row of a table.
type header struct {
	names     []string
	separator rune
	line      int
	body      []byte // the header's line and all after it
}

func (h *header) column(name string) int {
	return slices.IndexFunc(h.names, func(other string) bool { return sameName(name, other) })
}

func newCSVReader(text []byte, separator rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace, r.ReuseRecord = separator, -1, separator != '\t', true
	return r
}

// findHeader finds the first line that, with some separator, has the class column.
func (s *source) findHeader(text []byte) (*header, error) {
	class, number, rest := cmp.Or(s.Table.Class, "class"), 0, text
	for line := range bytes.Lines(text) {
		number++
		for _, separator := range ",;\t|" {
			if !bytes.ContainsRune(line, separator) {
				continue
			}
			names, _ := newCSVReader(rest[:min(len(rest), 1<<18)], separator).Read()
			h := &header{separator: separator, line: number, body: rest}
			for _, name := range names {
				h.names = append(h.names, unguard(tidy(name)))
			}
			if h.column(class) >= 0 && slices.ContainsFunc(h.names, func(name string) bool { return name != "" && !sameName(name, class) }) {
				return h, nil
			}
		}
		if rest = rest[len(line):]; number == mostTitleLines {
			break
		}
	}
	first, _, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	return nil, s.errorf(1, "found no table header with the column %q (name another with --class), no header of sizes, and no JSON; the file begins %s", class, excerpt(first))
}

// eachRow calls visit with the tidied cells of each row below the header, apart from
// blank rows, # comments, Markdown fences and repeats of the header. Short rows are padded.
func (s *source) eachRow(h *header, visit func(line int, cells []string) error) error {
	r, filled := newCSVReader(h.body, h.separator), func(cell string) bool { return cell != "" }
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return s.errorf(h.line-1+fault.StartLine, "%w; a cell with a quote in it must be in quotes, with that quote doubled", fault.Err)
		}
		line, _ := r.FieldPos(0)
		line += h.line - 1
		for at, cell := range cells {
			cells[at] = tidy(cell)
		}
		switch {
		case !slices.ContainsFunc(cells, filled), (strings.HasPrefix(cells[0], "#") || strings.HasPrefix(cells[0], "```")) && !slices.ContainsFunc(cells[1:], filled):
			continue
		case slices.EqualFunc(cells, h.names, func(cell, name string) bool { return strings.EqualFold(unguard(cell), name) }):
			continue
		case len(cells) > len(h.names) && slices.ContainsFunc(cells[len(h.names):], filled):
			return s.errorf(line, "the row has %d cells, but the header has %d; a cell with a %q in it must be in quotes", len(cells), len(h.names), h.separator)
		}
		for len(cells) < len(h.names) {
			cells = append(cells, "")
		}
		if err := visit(line, cells); err != nil {
			return err
		}
	}
}
