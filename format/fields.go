package format

import (
	"bytes"
	"io"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// fields reads the numbers of a layout, line by line.
type fields struct {
	rest    []byte // after the current line
	line    int
	pending [][]byte // what is left of the current line
	storage [][]byte // of pending
	commas  bool     // whether commas separate fields, and are not within numbers
}

// splitFields appends the fields of a line, up to a # comment.
func splitFields(to [][]byte, line []byte, commas bool) [][]byte {
	start := -1
	for at := 0; at <= len(line); at++ {
		c, width := byte('#'), 1
		if at < len(line) {
			c = line[at]
		}
		switch {
		case c > ',' && c < 0x80 && c != ';' && c != '|': // the usual case first
			width = 0
		case c == 0xc2 && at+1 < len(line) && line[at+1] == 0xa0: // a no-break space
			width = 2
		case c <= ' ' || c == ';' || c == '"' || c == '#' || c == '|' || c == ',' && commas:
		default:
			width = 0
		}
		if width == 0 && start < 0 {
			start = at
		} else if width > 0 && start >= 0 {
			to, start = append(to, line[start:at]), -1
		}
		if c == '#' {
			break
		}
		at += max(width-1, 0)
	}
	return to
}

func isNumber(field []byte) bool {
	_, err := kernel.ParseNumber(field)
	return err == nil
}

// isNumberLine reports whether a line is two or more numbers, as a layout's header is.
func isNumberLine(line []byte) bool {
	parts := splitFields(nil, line, true)
	for _, part := range parts {
		if !isNumber(part) {
			return false
		}
	}
	return len(parts) >= 2
}

// newFields starts at the first line of numbers, after any title.
func newFields(text []byte) (f fields, err error) {
	for line := range bytes.Lines(text) {
		if isNumberLine(line) {
			f.rest, f.commas = text, bytes.Contains(bytes.SplitN(line, []byte("#"), 2)[0], []byte(","))
			return f, nil
		}
		if f.line++; f.line == mostTitleLines {
			break
		}
		text = text[len(line):]
	}
	return f, io.EOF
}

// peek returns the rest of the current line, or else the next that is not blank. It is
// empty at the end of the file.
func (f *fields) peek() [][]byte {
	for len(f.pending) == 0 && len(f.rest) > 0 {
		var line []byte
		line, f.rest, _ = bytes.Cut(f.rest, []byte("\n"))
		f.line++
		f.storage = splitFields(f.storage[:0], line, f.commas)
		f.pending = f.storage
	}
	return f.pending
}

// fork returns a copy that can look ahead.
func (f fields) fork() fields {
	f.pending, f.storage = slices.Clone(f.pending), nil
	return f
}

// next needs a peek that was not empty.
func (f *fields) next() []byte {
	field := f.pending[0]
	f.pending = f.pending[1:]
	return field
}

// atText reports whether what follows is words, such as notes on solutions, or nothing.
func (f *fields) atText() bool {
	line := f.peek()
	return len(line) == 0 || !bytes.ContainsAny(line[0][:1], "0123456789+.") && !isNumber(line[0])
}
