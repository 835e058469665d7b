package workbook

import (
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
)

// cell is one as it is stored. The zero value is a blank.
type cell struct {
	text  string
	style int32
	kind  kind
}

type kind uint8

const (
	plainText kind = iota
	number         // typed in
	result         // a number that a formula gave
	failure        // an error, such as #N/A
	// In these two the text is the formula; see settleFormulas.
	savedZero
	unsaved
)

// The size of a sheet.
const maxRows, maxColumns = 1 << 20, 1 << 14

// place is that of a cell, from 0.
type place struct{ row, column int }

func (p place) String() string {
	name := strconv.Itoa(p.row + 1)
	for column := p.column; column >= 0; column = column/26 - 1 {
		name = string(rune('A'+column%26)) + name
	}
	return name
}

// parsePlace reads a name such as B7.
func parsePlace(name string) (p place, ok bool) {
	letters := 0
	for letters < min(len(name), 3) && name[letters]|0x20-'a' < 26 {
		p.column = 26*p.column + int(name[letters]|0x20-'a') + 1
		letters++
	}
	row, err := strconv.Atoi(name[letters:])
	p = place{row - 1, p.column - 1}
	return p, err == nil && p.isValid()
}

func (p place) isValid() bool {
	return p.row >= 0 && p.row < maxRows && p.column >= 0 && p.column < maxColumns
}

// grid is a sheet's cells. A row ends at its last cell that is not blank.
type grid [][]cell

func (g grid) at(p place) cell {
	if p.row >= len(g) || p.column >= len(g[p.row]) {
		return cell{}
	}
	return g[p.row][p.column]
}

// cellReader collects the cells of a sheet from its XML.
type cellReader struct {
	shared []string
	rows   grid
	merged []string // ranges, such as A2:A5
	hidden int      // rows
	// anyComputed says that some formula has a result that no library writes in place of one.
	anyComputed bool

	at        place
	row       []cell
	rowHidden bool
	stored    storedCell

	size  int64 // of the grid, in cells
	cells source.Slab[cell]
	texts source.Strings
}

// storedCell is the XML of the cell being read.
type storedCell struct {
	style                int32
	kind, value, formula string
	hasValue, hasFormula bool
}

func (r *cellReader) open(tag xml.StartElement) {
	switch tag.Name.Local {
	case "row":
		r.at = place{r.at.row + 1, -1}
		if row, err := strconv.Atoi(attribute(tag, "r")); err == nil {
			r.at.row = row - 1
		}
		r.row = r.row[:0]
		r.rowHidden, _ = strconv.ParseBool(attribute(tag, "hidden"))
	case "c":
		r.at.column++
		if named, ok := parsePlace(attribute(tag, "r")); ok {
			r.at = named
		}
		style, _ := strconv.ParseInt(attribute(tag, "s"), 10, 32) // without one, it is the first
		r.stored = storedCell{style: int32(style), kind: attribute(tag, "t")}
	case "mergeCell":
		r.merged = append(r.merged, attribute(tag, "ref"))
	}
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *cellReader) close(name string, content []byte) {
	switch name {
	case "v", "is":
		r.stored.value, r.stored.hasValue = r.texts.Copy(string(content)), true
	case "f":
		r.stored.formula, r.stored.hasFormula = string(content), true
	case "c":
		r.addCell()
	case "row":
		r.addRow()
	}
}

func (r *cellReader) addCell() {
	c, err := r.stored.decode(r.shared)
	switch {
	case !r.at.isValid():
		damagedBy(errors.New("a cell lies outside the sheet"))
	case err != nil:
		damagedBy(fmt.Errorf("cell %s: %w", r.at, err))
	case c.kind == plainText && c.text == "":
		return
	}
	if r.stored.hasFormula && r.stored.kind != "b" && c.kind != savedZero && c.kind != unsaved {
		r.anyComputed = true
	}
	r.row = padded(r.row, r.at.column+1)
	r.row[r.at.column] = c
}

// padded returns a list of at least some length.
func padded[List ~[]T, T any](list List, length int) List {
	return append(list, make(List, max(0, length-len(list)))...)
}

const (
	cellBytes = 64              // for a cell, its text and its share of the CSV
	maxCells  = maxUnzipped / 8 // more than the XML can list, so that only vast gaps reach it
)

func (r *cellReader) grow(cells int) {
	r.size += int64(cells)
	if r.size > maxCells || !source.Fits(cellBytes*r.size) {
		abort.At(0, "the sheet has too many cells to read; save it as CSV")
	}
}

func (r *cellReader) addRow() {
	if len(r.row) == 0 {
		return
	}
	r.grow(len(r.row))
	if !(place{row: r.at.row}).isValid() || r.at.row < len(r.rows) && r.rows[r.at.row] != nil {
		damagedBy(fmt.Errorf("row %d is out of place", r.at.row+1))
	}
	r.rows = padded(r.rows, r.at.row+1)
	r.rows[r.at.row] = r.cells.Copy(r.row)
	if r.rowHidden {
		r.hidden++
	}
}

func (s storedCell) decode(shared []string) (cell, error) {
	value := strings.TrimSpace(s.value)
	isText := s.kind == "str" || s.kind == "inlineStr"
	switch {
	case s.hasFormula && (!s.hasValue || value == "" && !isText):
		return cell{s.formula, s.style, unsaved}, nil
	case isText:
		return cell{text: unescape(s.value)}, nil
	case value == "":
		return cell{}, nil
	case s.kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(shared) {
			return cell{}, fmt.Errorf("there is no shared text %s", source.Excerpt(value))
		}
		return cell{text: shared[index]}, nil
	case s.kind == "e":
		return cell{text: value, kind: failure}, nil
	case s.kind == "b":
		return cell{text: value}, nil
	case s.kind == "d": // ISO 8601
		return cell{text: strings.TrimSuffix(strings.Replace(value, "T", " ", 1), " 00:00:00")}, nil
	case !s.hasFormula:
		return cell{value, s.style, number}, nil
	case strings.Trim(value, "0.") == "":
		return cell{s.formula, s.style, savedZero}, nil
	}
	return cell{value, s.style, result}, nil
}

// unescape reads the form _x000D_, in which a workbook holds what XML cannot.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped().ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern has matched
		return string(rune(code))
	})
}

var escaped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[[:xdigit:]]{4}_`) })

// parseRange reads a name such as A2:B7.
func parseRange(name string) (first, last place, ok bool) {
	from, to, _ := strings.Cut(name, ":")
	first, hasFirst := parsePlace(from)
	last, hasLast := parsePlace(to)
	return first, last, hasFirst && hasLast && first.row <= last.row && first.column <= last.column
}
