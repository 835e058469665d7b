package jsondoc

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/stream"
)

const (
	// blockBytes is the most that is read at once. It holds a hundred small problems, and fits a core's cache.
	blockBytes     = 256 << 10
	minRead        = 4 << 10 // a buffer with less room is full
	maxSpareBlocks = 8
)

// Starts reports whether a stream opens with a JSON object, or an array of them. It waits
// for no more input than it must, as a stream may be a pipe.
func Starts(s *source.Stream) bool {
	for n := 1; ; n++ {
		head, err := s.Peek(n)
		if err != nil || !strings.ContainsRune(" \t\r\n[", rune(head[n-1])) {
			return err == nil && head[n-1] == '{'
		}
	}
}

// Input is a stream of objects, each of which should have some key.
type Input struct {
	source.File
	Stream      *source.Stream
	LinesBefore int
	// Workers is how many goroutines find the objects: 0 is GOMAXPROCS, and 1 is only the caller's.
	Workers int
}

// documents yields the objects that have arrived, whenever there are some. The caller may keep them.
//
// A fresh start ends any open object, so the lines from there on can be framed with no knowledge of what came before.
// The reader leaves each block to a worker as far as its last fresh start, and frames only the rest.
func (in Input) documents(key string) iter.Seq[[]Document] {
	return func(yield func([]Document) bool) {
		r := &blockReader{stream: in.Stream}
		r.framer = framer{File: in.File, key: []byte(`"` + key + `"`), line: in.LinesBefore + 1}
		var bracket byte
		seen := false
		for pieces := range r.framed(in.Workers) {
			var documents []Document
			for _, piece := range pieces {
				documents = append(documents, piece.documents...)
				bracket = cmp.Or(piece.bracket, bracket)
			}
			clear(pieces) // so that a large text can be freed once it is decoded
			seen = seen || len(documents) > 0
			if len(documents) > 0 && !yield(documents) {
				return
			}
		}
		switch {
		case r.cutShort:
		case bracket == '[':
			yield([]Document{{err: r.Errorf(r.line, "the JSON array is cut short: expected a closing ]")}})
		case !seen:
			yield([]Document{{err: r.Errorf(0, "the file has no JSON object")}})
		}
	}
}

// blockReader reads a stream into a framer. It never writes over what it has read, as documents point into that.
type blockReader struct {
	framer
	stream   *source.Stream
	spare    chan []byte // empty blocks from the workers, if there are workers
	cutShort bool        // the stream ended with a fault, or within an object
}

// framed yields the pieces of the stream in order, once they are framed.
func (r *blockReader) framed(workers int) iter.Seq[[]framer] {
	if workers == 1 {
		return func(yield func([]framer) bool) {
			r.blocks(func(pieces []framer, _ int64) bool { return yield(pieces) })
		}
	}
	const ahead = 4 // pieces for each worker: two blocks
	r.spare = make(chan []byte, maxSpareBlocks)
	newWorker := func() func(context.Context, *framer) { return r.frameAndAllocate }
	return stream.Map(context.Background(), r.blocks, stream.Limits{Workers: workers, Ahead: ahead}, newWorker)
}

// frameAndAllocate is a worker's task. It also makes a block for the reader, which would otherwise spend as long on
// clearing memory and helping the collector as on reading.
func (r *blockReader) frameAndAllocate(_ context.Context, piece *framer) {
	if len(piece.text)-piece.at >= minRead && len(r.spare) < cap(r.spare) {
		select {
		case r.spare <- make([]byte, 0, blockBytes):
		default:
		}
	}
	piece.scanTo(len(piece.text))
	piece.abandon()
}

// blocks yields what each read brings, with its length: perhaps a piece to frame, and then one that is framed.
func (r *blockReader) blocks(yield func([]framer, int64) bool) {
	for {
		end, err := r.readLines()
		length := end - r.pending()
		var pieces []framer
		if last, line := r.lastFreshStart(end); last > r.at && r.spare != nil {
			pieces = append(pieces, r.framer)
			pieces[0].text = r.text[:last]
			r.framer = framer{File: r.File, key: r.key, text: r.text, at: last, line: line}
		}
		r.scanTo(end)
		if errors.Is(err, io.EOF) {
			r.cutShort = r.depth > 0
			r.abandon()
		} else if err != nil {
			r.cutShort = true
			r.fail(r.line, "%w", source.Explain(err))
		}
		if pieces == nil && len(r.documents) == 0 && err == nil {
			continue
		}
		if r.pending() > source.Large && len(r.text)-r.pending() <= blockBytes {
			r.move(len(r.text) - r.pending()) // the reader must not keep a large document's text
		}
		pieces = append(pieces, framer{documents: r.documents, bracket: r.bracket})
		r.documents, r.bracket = nil, 0
		if !yield(pieces, int64(length)) || err != nil {
			return
		}
	}
}

// pending returns where the text that is still needed begins.
func (r *blockReader) pending() int {
	if r.depth > 0 {
		return r.start
	}
	return r.at
}

// lastFreshStart returns the offset and the number of the last such line that is not scanned yet, up to an offset.
func (r *blockReader) lastFreshStart(end int) (offset, number int) {
	at, line := r.at, r.line
	for text := range bytes.Lines(r.text[at:end]) {
		if r.isFreshStart(text) {
			offset, number = at, line
		}
		at += len(text)
		line++
	}
	return offset, number
}

// readLines reads until there is something more to scan, and returns where that ends.
func (r *blockReader) readLines() (end int, err error) {
	for {
		if err := r.makeRoom(); err != nil {
			return r.at, err
		}
		old := len(r.text)
		count, err := r.stream.Read(r.text[old:min(old+blockBytes, cap(r.text))])
		r.text = r.text[:old+count]
		switch {
		case errors.Is(err, io.EOF):
			return len(r.text), err
		case bytes.Contains(r.text[old:], newline):
			return r.scannable(old + bytes.LastIndexByte(r.text[old:], '\n') + 1), err
		case err != nil:
			return r.at, err
		case r.scannable(r.at) > r.at:
			return len(r.text), nil
		}
	}
}

// scannable returns the start of the last line, which has no line break yet, or its end if it is one whole
// problem: whoever sent that may be waiting for the answer.
func (r *blockReader) scannable(lastLine int) int {
	line := r.text[lastLine:]
	if len(line) > blockBytes || !bytes.HasSuffix(line, []byte("}")) || line[0] != '{' || !r.isFreshStart(line) {
		return lastLine
	}
	if end, depth := scanNested(line, 1, 1, '{'); end < len(line) || depth > 0 {
		return lastLine
	}
	return len(r.text)
}

// makeRoom moves to a new buffer if this one is full. Where the file's size caps it, it takes long steps.
func (r *blockReader) makeRoom() error {
	fileSize := r.stream.Size
	if free := cap(r.text) - len(r.text); free >= minRead || free > 0 && int64(cap(r.text)) > fileSize && fileSize > 0 {
		return nil
	}
	kept := int64(len(r.text) - r.pending())
	if err := source.FitText(kept + 1); err != nil {
		return err
	}
	size := max(2*kept, blockBytes)
	if long := min(max(16*kept, blockBytes), fileSize+1); fileSize > 0 && long > kept && source.FitText(long) == nil {
		size = long
	}
	r.move(int(size))
	source.Collect(kept)
	return nil
}

// move copies the pending text into a new buffer of some size.
func (r *blockReader) move(size int) {
	from := r.pending()
	var text []byte
	if size == blockBytes && len(r.spare) > 0 {
		text = <-r.spare
	} else {
		text = buffer.Zeroed[byte](nil, size)[:0]
	}
	r.text = append(text, r.text[from:]...)
	r.at -= from
	r.start -= from
}
