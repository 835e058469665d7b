// Package jsondoc reads and writes our JSON documents: it cuts a stream into objects, and
// turns those of problems into and out of the kernel's types.
package jsondoc

import (
	"bytes"

	"github.com/mmkp/mmkp/format/internal/source"
)

// Document is one JSON object of a stream, or a fault in its place.
type Document struct {
	text []byte
	line int
	err  error
}

// Len returns the length of the document's text.
func (d Document) Len() int { return len(d.text) }

func (d Document) lineAt(offset int) int {
	return d.line + bytes.Count(d.text[:max(0, min(offset, len(d.text)))], newline)
}

var (
	newline       = []byte("\n")
	byteOrderMark = []byte(source.ByteOrderMark)
)

// framer cuts lines into objects, whether those stand one to a line, are spread over many lines or are in
// an array. A bad line costs only its own object: one that is left open ends at the next fresh start, which
// is a line that begins with a brace and has the key.
type framer struct {
	source.File
	key []byte

	text []byte
	at   int // how much of text is scanned
	line int // at that place

	depth            int
	start, startLine int // of the open object

	documents []Document
	bracket   byte // the last [ or ] outside the objects, or 0
}

func (f *framer) isFreshStart(line []byte) bool {
	line = bytes.TrimPrefix(line, byteOrderMark)
	return len(line) > 0 && line[0] == '{' && bytes.Contains(line, f.key)
}

// scanTo scans the lines up to an offset.
func (f *framer) scanTo(end int) {
	for line := range bytes.Lines(f.text[f.at:end]) {
		if f.depth > 0 && f.isFreshStart(line) {
			f.abandon()
		}
		f.scanLine(f.at + len(line))
		if bytes.HasSuffix(line, newline) {
			f.line++
		}
	}
}

func (f *framer) scanLine(end int) {
	for f.at < end {
		if f.depth > 0 {
			f.at, f.depth = scanNested(f.text[:end], f.at, f.depth, '{')
			if f.depth == 0 {
				f.documents = append(f.documents, Document{text: f.text[f.start:f.at], line: f.startLine})
			}
			continue
		}
		rest := f.text[f.at:end]
		f.at++
		switch c := rest[0]; {
		case c == '{':
			f.depth = 1
			f.start, f.startLine = f.at-1, f.line
		case c == '[' || c == ']':
			f.bracket = c
		case c <= ' ' || c == ',':
		case bytes.HasPrefix(rest, byteOrderMark): // of files that were joined
			f.at += len(byteOrderMark) - 1
		case c == '#' || bytes.HasPrefix(rest, []byte("//")) || bytes.HasPrefix(rest, []byte("```")):
			f.at = end
		default:
			f.at = end
			f.fail(f.line, "expected a JSON object, but found %s", source.Excerpt(bytes.TrimSpace(rest)))
		}
	}
}

func (f *framer) fail(line int, format string, args ...any) {
	f.documents = append(f.documents, Document{err: f.Errorf(line, format, args...)})
}

// abandon ends any open object, as a fault.
func (f *framer) abandon() {
	if f.depth > 0 {
		f.depth = 0
		f.fail(f.startLine, "the JSON object that begins here is cut short: expected a closing }")
	}
}

// scanNested goes on from a place within so many brackets of a kind to where they have all closed, or to the text's
// end.
func scanNested(text []byte, at, depth int, opening byte) (end, depthLeft int) {
	for ; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			at = stringEnd(text, at)
		case c < opening: // as nearly all are
		case c == opening:
			depth++
		case c == closing(opening) && depth == 1:
			return at + 1, 0
		case c == closing(opening):
			depth--
		}
	}
	return len(text), depth
}

func closing(opening byte) byte { return opening + ('}' - '{') } // square brackets are as far apart

// stringEnd returns where the string that opens at a quote closes, or the text's length.
func stringEnd(text []byte, at int) int {
	for at++; at < len(text) && text[at] != '"'; at++ {
		if text[at] == '\\' {
			at++
		}
	}
	return min(at, len(text))
}
