package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/jsondoc"
	"github.com/mmkp/mmkp/format/internal/layout"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/format/internal/workbook"
	"github.com/mmkp/mmkp/kernel"
)

// ReadProblem returns the problem in a file that has just one.
func ReadProblem(path string, options Options) (problem kernel.Problem, err error) {
	count := 0
	for p, err := range ReadFile(path, options) {
		count++
		if err != nil {
			return p, err
		}
		if count > 1 {
			return kernel.Problem{}, &Error{File: path, Err: errors.New("the file has more than one problem")}
		}
		problem = p
	}
	return problem, nil
}

// ReadFile is Read on the file at a path.
func ReadFile(path string, options Options) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(kernel.Problem{}, inFile(path, err))
			return
		}
		defer file.Close()
		Read(file, path, options)(yield)
	}
}

// Read yields the problems in r, which is called name in messages and in the problems'
// names. It undoes gzip and UTF-16. JSON is read as a stream; the other formats are read
// whole, up to 2 GiB. What would not fit in memory is refused.
//
// Every error is an [*Error]. After a bad instance, Read goes on to the next where the
// format allows. A part of a split problem comes with a [*PartError].
func Read(r io.Reader, name string, options Options) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		for batch := range ReadBatches(r, name, options, 1) {
			for at := range batch.Len() {
				if !yield(new(Decoder).Decode(batch, at)) {
					return
				}
			}
		}
	}
}

// ReadText returns a file as the readers see it: unzipped, in UTF-8, and with "\n" as
// the end of each line.
func ReadText(r io.Reader, name string) ([]byte, error) {
	stream, err := source.Open(r, "")
	if err == nil && stream.Archive {
		err = errors.New("the file is a zip archive or a workbook; unpack it")
	}
	var text string
	if err == nil {
		text, err = stream.Text()
	}
	return []byte(text), inFile(name, err)
}

// PartError comes with a problem that was stored as one part of a split. Solving that
// problem whole would undo the split; pass it and Part to [kernel.SolvePart].
type PartError struct{ Part kernel.Part }

func (e *PartError) Error() string {
	return fmt.Sprintf("this is part %d of %d of a split problem, not a whole one", e.Part.Index+1, e.Part.Count)
}

// input is a file, and how to read it.
type input struct {
	source.File
	Options
}

// open finds out the format, unless it is given.
func (in *input) open(r io.Reader, workers int) batches {
	stream := abort.Must(source.Open(r, in.Encoding))
	if !stream.Archive && (in.Format == JSON || in.Format == Auto && jsondoc.Starts(stream)) {
		return readJSON(jsondoc.Input{File: in.File, Stream: stream, Workers: workers})
	}
	text, f := abort.Must(stream.Text()), in.Format
	if f == Auto && !stream.Archive {
		f = mipFormat(in.Name, text)
	}
	switch {
	case strings.TrimSpace(text) == "":
		abort.At(0, "the file is empty")
	case stream.Archive:
		return one(in.readWorkbook(text), nil, len(text))
	case f == XLSX || in.Table.Sheet != "":
		abort.At(0, "the file is not an .xlsx workbook, and has no sheets")
	case isBinary(text):
		abort.At(0, "the file is not text; save the table as CSV or .xlsx")
	case f == LP || f == MPS:
		p, err := readMIP(text, in.Name, f, in.Options)
		p.Name = in.Stem()
		return one(p, err, 0)
	case f == ORLib || f == Plain || f == Hiremath || f == Ragged:
		return in.readLayout(text)
	case f != Auto && f != CSV:
		abort.At(0, "%q is not one of the formats %v", f, Formats())
	}
	return in.guess(text, workers)
}

// isBinary allows for a stray zero byte, which some exports leave in a cell.
func isBinary(text string) bool {
	head, controls := text[:min(len(text), 1024)], 0
	for _, c := range []byte(head) {
		if c < '\t' && c != 1 || c > '\r' && c < 0x1a { // 1 and 0x1f may be separators, and 0x1b colour
			controls++
		}
	}
	return controls > 2+len(head)/50
}

// guess takes whichever comes first, after any title: a table's header, a layout's, or JSON.
func (in *input) guess(raw string, workers int) batches {
	text, warning := source.GuessCodePage(raw)
	header := table.FindHeader(text, in.tableOptions())
	offset, number := 0, 0
	for line := range strings.Lines(text) {
		number++
		atTable := header != nil &&
			(header.Confidence == table.Sure || header.Confidence == table.Named && number == header.Line)
		if atTable || in.Format == CSV || number > source.MaxTitleLines {
			break
		}
		if strings.HasPrefix(strings.TrimSpace(line), "{") {
			rest := &source.Stream{Reader: bufio.NewReader(strings.NewReader(text[offset:]))}
			return readJSON(jsondoc.Input{File: in.File, Stream: rest, LinesBefore: number - 1, Workers: workers})
		}
		if (header == nil || number < header.Line) && layout.IsNumberLine(line) {
			return in.readLayout(text)
		}
		offset += len(line)
	}
	if header == nil {
		first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
		abort.At(1, noHeader+", no header of sizes, and no JSON; the file begins %s", source.Excerpt(first))
	}
	if warning != "" {
		in.Warnf("%s", warning)
	}
	return one(in.readTable(workbook.Sheet{}, header), nil, len(text))
}

func (in *input) readLayout(text string) batches {
	all := layout.Read(in.File, text, layout.Layout(in.Format), byte(in.Decimal))
	return func(yield func(*Batch) bool) {
		for p, err := range all {
			if err == nil {
				p, err = in.adjustPlain(p)
			}
			if !yield(&Batch{problem: p, err: err}) {
				return
			}
		}
	}
}
