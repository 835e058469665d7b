package layout

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// fields stands among the fields of a text. To look ahead, advance a copy.
type fields struct {
	current string // what is left of the current line
	rest    string // the lines after it
	line    int
	commas  bool // whether commas separate fields, and are not within numbers
}

const noBreakSpace = "\u00a0"

// separator returns the length of any separator or comment at an offset of the current line.
func (f *fields) separator(at int) int {
	switch c := f.current[at]; {
	case c <= ' ' || c == ';' || c == '"' || c == '|' || c == ',' && f.commas:
		return 1
	case c == '#':
		return len(f.current) - at
	case c == noBreakSpace[0] && strings.HasPrefix(f.current[at:], noBreakSpace):
		return len(noBreakSpace)
	}
	return 0
}

// inLine moves to the next field of the current line, if there is one.
func (f *fields) inLine() bool {
	for f.current != "" {
		length := f.separator(0)
		if length == 0 {
			return true
		}
		f.current = f.current[length:]
	}
	return false
}

// more moves to the next field of the text, if there is one.
func (f *fields) more() bool {
	for !f.inLine() && f.rest != "" {
		f.current, f.rest, _ = strings.Cut(f.rest, "\n")
		f.line++
	}
	return f.current != ""
}

// next consumes the field that it stands on.
func (f *fields) next() (field string) {
	end := 0
	for end < len(f.current) && f.separator(end) == 0 {
		end++
	}
	field, f.current = f.current[:end], f.current[end:]
	return field
}

// peek returns the rest of the current line, or else the next that is not blank. It is empty at the end of the text.
func (f *fields) peek() (line []string) {
	f.more()
	for ahead := *f; ahead.inLine(); {
		line = append(line, ahead.next())
	}
	return line
}

func (f *fields) skipLine() { f.current = "" }

// atText reports whether what follows is words, such as notes on solutions, or nothing.
func (f *fields) atText() bool {
	return !f.more() || !strings.ContainsAny(f.current[:1], "0123456789+.") && isWord(f.peek()[0])
}

func isWord(field string) bool {
	_, err := kernel.ParseNumber(field)
	return err != nil
}

// IsNumberLine reports whether a line is two or more numbers, as a layout's header is.
func IsNumberLine(line string) bool {
	parts := (&fields{rest: line, commas: true}).peek()
	return len(parts) >= 2 && !slices.ContainsFunc(parts, isWord)
}

// ReadIndices reads a bare list of whole numbers, such as "[0, 2, -1]".
func ReadIndices(file source.File, text string) (indices []int, err error) {
	for f := (fields{rest: strings.Trim(strings.TrimSpace(text), "[]"), commas: true}); f.more(); {
		field := f.next()
		index, err := strconv.Atoi(field)
		if err != nil {
			return nil, file.Errorf(f.line, "expected an item's index, but found %s", source.Excerpt(field))
		}
		indices = append(indices, index)
	}
	if indices == nil {
		return nil, file.Errorf(0, "the file is empty")
	}
	return indices, nil
}
