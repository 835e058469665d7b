package format

import (
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/format/internal/jsondoc"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/internal/stream"
	"github.com/mmkp/mmkp/kernel"
)

// maxBatch is the most problems in a batch: enough that handing it over costs nothing beside them.
const maxBatch = 64

// Batch is some consecutive problems of a file, for a [Decoder].
type Batch struct {
	in        *input
	documents []jsondoc.Document
	first     int // the number of the first document in its file, from 1

	// Any format but JSON is decoded as it is read, and has one problem in a batch.
	problem kernel.Problem
	err     error
}

type batches = iter.Seq[*Batch]

// ReadBatches is [Read] for a caller that decodes on several goroutines. It yields the problems that have
// arrived, without waiting for more. So many workers find them in a stream of JSON, or for 0, GOMAXPROCS.
// With more than one, r is read ahead on another goroutine, and a read may be under way when the caller stops.
func ReadBatches(r io.Reader, name string, options Options, workers int) iter.Seq[*Batch] {
	return func(yield func(*Batch) bool) {
		in := &input{source.File{Name: name, Warn: options.Warn}, options}
		var all batches
		if err := in.catch(func() { all = in.open(r, workers) }); err != nil {
			all = one(kernel.Problem{}, err, 0)
		}
		for batch := range all {
			batch.in = in
			if !yield(batch) {
				return
			}
		}
	}
}

// Len returns the number of problems in the batch, the bad ones too.
func (b *Batch) Len() int { return max(1, len(b.documents)) }

// Bytes returns about the memory that the batch's problems take once they are decoded.
func (b *Batch) Bytes() (total int64) {
	const perCharacter = 4 // a weight takes 16 bytes, and about 4 characters
	for _, d := range b.documents {
		total += perCharacter * int64(d.Len())
	}
	for _, class := range b.problem.Classes {
		for j := range class.Items {
			item := &class.Items[j]
			total += stream.ProblemBytes(1, len(item.Weights))
			if item.Sparse != nil {
				total += stream.ProblemBytes(0, len(item.Sparse.Weights))
			}
		}
	}
	return total
}

// Decoder keeps its memory from one problem to the next. The zero value is ready to use, by one
// goroutine at a time.
type Decoder struct{ json jsondoc.Decoder }

// Decode returns what [Read] would yield for one problem of a batch, counted from 0. Each may be decoded
// once. The problem is valid until the decoder's next call; to keep it, use a new Decoder for the next.
// Several decoders may work on a batch at once, and so call [Options.Warn] at once.
func (d *Decoder) Decode(b *Batch, at int) (kernel.Problem, error) {
	in := b.in
	if b.documents == nil {
		return b.problem, in.Wrap(b.err)
	}
	stored, err := d.json.Decode(in.File, &b.documents[at])
	p := stored.Problem
	if p.Name == "" {
		p.Name = in.Stem()
		if number := b.first + at; number > 1 {
			p.Name += "#" + strconv.Itoa(number)
		}
	}
	if stored.Part != nil {
		err = in.Errorf(stored.Line, "%w", &PartError{*stored.Part})
	} else if err == nil {
		p, err = in.adjustPlain(p)
	}
	return p, in.Wrap(err)
}

func readJSON(json jsondoc.Input) batches {
	return func(yield func(*Batch) bool) {
		first := 1
		for arrived := range json.Problems() {
			for documents := range slices.Chunk(arrived, maxBatch) {
				if !yield(&Batch{documents: documents, first: first}) {
					return
				}
				first += len(documents)
			}
		}
	}
}

// one yields a problem once the text that it came from, of some length, has been freed.
func one(p kernel.Problem, err error, textLength int) batches {
	return func(yield func(*Batch) bool) {
		source.Collect(int64(textLength))
		yield(&Batch{problem: p, err: err})
	}
}
