package format

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// version is that of every JSON form written here.
const version = 1

// envelope opens each of our JSON documents. Both fields may be left out by hand.
type envelope struct {
	Format  string         `json:"format"`
	Version *kernel.Number `json:"version"`
}

func sealed(format string) envelope { return envelope{format, new(kernel.Int(version))} }

func (e envelope) expect(format string) error {
	switch {
	case e.Format != "" && !strings.EqualFold(e.Format, format):
		return fmt.Errorf("expected an %s, but the format is %q", format, e.Format)
	case e.Version != nil && e.Version.Cmp(kernel.Int(version)) != 0:
		return fmt.Errorf("this is version %s of the format, and this release reads version %d", e.Version, version)
	}
	return nil
}

// document is one JSON object of a stream. Its text is valid until the next.
type document struct {
	text []byte
	line int
}

// documents cuts a stream into its objects, whether they stand one to a line, are spread
// over many lines or are in an array. A bad line costs only its own object: one that is
// left open ends where a later line starts an object with the given key.
func (s *source) documents(r *bufio.Reader, line int, key string) iter.Seq2[document, error] {
	return func(yield func(document, error) bool) {
		f := framer{source: s, yield: yield, key: []byte(`"` + key + `"`), line: line}
		var text []byte
		for {
			piece, err := r.ReadSlice('\n')
			if text = append(text, piece...); len(text)+len(f.open.text) >= mostBytes {
				err = errTooLong
			}
			switch {
			case errors.Is(err, bufio.ErrBufferFull):
				continue
			case err != nil && !errors.Is(err, io.EOF):
				yield(document{}, s.errorf(f.line+1, "%w", err))
				return
			case !f.scan(text):
				return
			case err != nil:
				f.finish()
				return
			}
			text = text[:0]
		}
	}
}

type framer struct {
	*source
	yield func(document, error) bool
	key   []byte
	line  int

	open    document
	depth   int
	inArray bool
	seen    bool
}

// scan takes one line, and reports whether to go on.
func (f *framer) scan(line []byte) bool {
	f.line++
	line = bytes.TrimPrefix(line, byteOrderMark)
	if f.depth > 0 && bytes.HasPrefix(line, []byte("{")) && bytes.Contains(line, f.key) && !f.abandon() {
		return false
	}
	start, quoted := 0, false
	for at := 0; at < len(line); at++ {
		switch c := line[at]; {
		case quoted:
			if quoted = c != '"'; c == '\\' {
				at++
			}
		case c == '{':
			if f.depth++; f.depth == 1 {
				start, f.open, f.seen = at, document{f.open.text[:0], f.line}, true
			}
		case f.depth > 0:
			if quoted = c == '"'; c != '}' {
				continue
			}
			if f.depth--; f.depth == 0 {
				if f.open.text = append(f.open.text, line[start:at+1]...); !f.yield(f.open, nil) {
					return false
				}
			}
		case c == '[' || c == ']':
			f.inArray = c == '['
		case c == '#' || bytes.HasPrefix(line[at:], []byte("//")) || bytes.HasPrefix(line[at:], []byte("```")):
			return true
		case c > ' ' && c != ',':
			f.seen = true
			return f.yield(document{}, f.errorf(f.line, "expected a JSON object, but found %s", excerpt(bytes.TrimSpace(line[at:]))))
		}
	}
	if f.depth > 0 {
		f.open.text = append(f.open.text, line[start:]...)
	}
	return true
}

func (f *framer) abandon() bool {
	f.depth = 0
	return f.yield(document{}, f.errorf(f.open.line, "the JSON object that begins here is cut short: expected a closing }"))
}

func (f *framer) finish() {
	switch {
	case f.depth > 0:
		f.abandon()
	case f.inArray:
		f.yield(document{}, f.errorf(f.line, "the JSON array is cut short: expected a closing ]"))
	case !f.seen:
		f.yield(document{}, f.errorf(0, "the file has no JSON object"))
	}
}

// nonFinite matches a string, or a word that some writers put where a number is not finite.
var nonFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?Infinity|NaN`)

// unmarshal decodes a document. If strict, an unknown field is an error, because a
// misspelt limit must not go unnoticed.
func unmarshal[T any](s *source, d document, strict bool) (*T, error) {
	if err := s.requireUTF8(d.text, d.line); err != nil {
		return nil, err
	}
	decode := func() (*T, error) {
		value, decoder := new(T), json.NewDecoder(bytes.NewReader(d.text))
		if strict {
			decoder.DisallowUnknownFields()
		}
		return value, decoder.Decode(value)
	}
	value, err := decode()
	if _, ok := errors.AsType[*json.SyntaxError](err); ok { // quote them, so that their cell can be named
		d.text = nonFinite.ReplaceAllFunc(d.text, func(word []byte) []byte {
			if word[0] == '"' {
				return word
			}
			return []byte(`"` + string(word) + `"`)
		})
		value, err = decode()
	}
	lineAt := func(offset int64) int {
		return d.line + bytes.Count(d.text[:min(int(offset), len(d.text))], []byte("\n"))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return value, s.errorf(lineAt(syntax.Offset-1), "%w, near %s", err, excerpt(d.text[max(0, min(int(syntax.Offset), len(d.text))-20):]))
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, s.errorf(lineAt(mismatch.Offset), "the field %q cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return value, s.errorf(d.line, "%s", strings.TrimPrefix(err.Error(), "json: "))
	}
	return value, nil
}

// writeDocument writes a value on one line.
func writeDocument[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
