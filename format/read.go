package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// ReadFile is Read on the file at a path.
func ReadFile(path string, options Options) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(kernel.Problem{}, (&source{file: path}).wrap(err))
			return
		}
		defer file.Close()
		Read(file, path, options)(yield)
	}
}

// Read yields the problems in r, which is called name in messages and in the problems'
// names. It undoes gzip and UTF-16. JSON is read as a stream; the other formats are read
// whole, up to 2 GiB.
//
// Every error is an [*Error]. After a bad instance, Read goes on to the next where the
// format allows. A part of a split problem comes with a [*PartError].
func Read(r io.Reader, name string, options Options) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		s := &source{Options: options, file: name}
		problems, err := s.open(r)
		if err != nil {
			yield(kernel.Problem{}, s.wrap(err))
			return
		}
		for p, err := range problems {
			if err == nil {
				err = s.adjust(&p)
			}
			if !yield(p, err) {
				return
			}
		}
	}
}

// wrap gives an error the file's name, once.
func (s *source) wrap(err error) error {
	if _, ok := errors.AsType[*Error](err); ok {
		return err
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return &Error{File: s.file, Err: err}
}

func (s *source) open(r io.Reader) (iter.Seq2[kernel.Problem, error], error) {
	decoded, err := s.decode(r)
	if err != nil {
		return nil, err
	}
	if s.Format == JSON || s.Format == Auto && startsLikeJSON(decoded) {
		return s.readJSON(decoded, 0), nil
	}
	text, err := readText(decoded)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the file is empty")
	}
	switch s.Format {
	case ORLib, Plain, Hiremath, Ragged:
		return s.readLayout(text), nil
	case Auto, CSV:
	default:
		return nil, errors.New("the format " + string(s.Format) + " cannot be read")
	}
	header, err := s.findHeader(text)
	if err == nil {
		return func(yield func(kernel.Problem, error) bool) { yield(s.readTable(header)) }, nil
	}
	if s.Format == CSV {
		return nil, err
	}
	return s.guess(text, err)
}

// guess reads text that is no table: it looks for the first line, after any title, that
// begins JSON or a layout.
func (s *source) guess(text []byte, noTable error) (iter.Seq2[kernel.Problem, error], error) {
	offset, number := 0, 0
	for line := range bytes.Lines(text) {
		trimmed := bytes.ToLower(bytes.TrimSpace(line))
		switch {
		case bytes.HasPrefix(trimmed, []byte("{")):
			return s.readJSON(bufio.NewReader(bytes.NewReader(text[offset:])), number), nil
		case looksLikeHeader(trimmed):
			return nil, noTable
		case isNumberLine(line):
			return s.readLayout(text), nil
		case slices.Contains([]string{"subject to", "rows"}, string(trimmed)):
			return nil, errors.New("LP and MPS files can be written but not read")
		}
		if offset, number = offset+len(line), number+1; number == mostTitleLines {
			break
		}
	}
	return nil, noTable
}

// looksLikeHeader reports whether a line in lower case has the cells of a table's header.
func looksLikeHeader(line []byte) bool {
	cells := strings.FieldsFunc(string(line), func(r rune) bool { return strings.ContainsRune(",;\t|", r) })
	return len(cells) > 2 && slices.ContainsFunc(cells, func(cell string) bool {
		_, usual := objectiveNames[strings.Trim(cell, `" `)]
		return usual
	})
}

// mostTitleLines is how far down a header is looked for.
const mostTitleLines = 100

// startsLikeJSON waits for no more input than it must, as a stream may be a pipe.
func startsLikeJSON(r *bufio.Reader) bool {
	for n := 1; ; n++ {
		head, err := r.Peek(n)
		if err != nil || !strings.ContainsRune(" \t\r\n[", rune(head[n-1])) {
			return err == nil && head[n-1] == '{'
		}
	}
}

// adjust applies the limits and optional classes of the options.
func (s *source) adjust(p *kernel.Problem) error {
	for side, limits := range [...][]Limit{s.Max, s.Min} {
		for _, limit := range limits {
			k, err := s.findName("dimension", limit.Name, len(p.Dimensions), func(k int) string { return DimensionName(*p, k) })
			if err != nil {
				return err
			}
			*[...]**kernel.Number{&p.Dimensions[k].Max, &p.Dimensions[k].Min}[side] = &limit.Value
		}
	}
	for _, name := range s.Optional {
		i, err := s.findName("class", name, len(p.Classes), func(i int) string { return ClassName(*p, i) })
		if err != nil {
			return err
		}
		p.Classes[i].Optional = true
	}
	for i := 0; s.AllOptional && i < len(p.Classes); i++ {
		p.Classes[i].Optional = true
	}
	for k, d := range p.Dimensions {
		if d.Max == nil && d.Min == nil {
			s.warnf("dimension %q has no limit, so it is only added up", DimensionName(*p, k))
		}
	}
	return nil
}

// findName returns the one index with a name, exactly or else in another letter case.
func (s *source) findName(kind, name string, count int, nameOf func(int) string) (int, error) {
	var known []string
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, sameName} {
		var found []int
		known = known[:0]
		for i := range count {
			if same(nameOf(i), name) {
				found = append(found, i)
			}
			if i < 12 {
				known = append(known, nameOf(i))
			}
		}
		if len(found) > 1 {
			return 0, s.errorf(0, "more than one %s is called %q", kind, name)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	return 0, s.errorf(0, "there is no %s %q; the names include %q", kind, name, known)
}
