package serve

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// inputName stands for the caller's data in messages, as it does for standard input.
const inputName = "stdin"

// Source decodes one problem, in the decoder's memory if it can. Several may run at once.
type Source = func(*format.Decoder) (kernel.Problem, error)

func (c *Call) batches(yield func([]Source, int64) bool) {
	const (
		maxBatch      = 64
		maxBatchBytes = 1 << 20
		expansion     = 4 // a number grows from 8 bytes to 16, and its item has names
	)
	var batch []Source
	count, size := 0, int64(0)
	for m := range c.queue {
		index := count
		batch = append(batch, func(*format.Decoder) (kernel.Problem, error) { return c.decode(m, index) })
		count++
		for _, field := range m {
			size += expansion * int64(len(field))
		}
		if len(c.queue) > 0 && len(batch) < maxBatch && size < maxBatchBytes {
			continue
		}
		if !yield(batch, size) {
			return
		}
		batch, size = nil, 0
	}
}

// decode returns the problem that has some index among those of the call.
func (c *Call) decode(m message, index int) (kernel.Problem, error) {
	switch kind, fields := string(m[0]), m[1:]; {
	case kind == "arrays":
		return decodeArrays(fields)
	case (kind == "table" || kind == "known table") && len(fields) > 0:
		return c.decodeTable(fields, index, kind == "known table")
	case kind == "json" && len(fields) == 1:
		options := format.Options{Format: format.JSON, Warn: c.Status.Warn}
		for p, err := range format.Read(bytes.NewReader(fields[0]), inputName, options) {
			if p.Name == inputName && index > 0 { // as in a stream of JSON
				p.Name += "#" + strconv.Itoa(index+1)
			}
			return p, err
		}
	}
	return kernel.Problem{}, errMalformed
}

// decodeTable reads a header in JSON, and then each column's cells. It tells the caller which row each item is,
// unless the table is known: the caller has then had its layout and its warnings.
func (c *Call) decodeTable(fields message, index int, known bool) (p kernel.Problem, err error) {
	var header struct {
		format.Frame
		Flags  []string // the input flags of solve
		Copies string   // the column, whose name as a flag could be taken for a number
		Needed []string // the columns that are dimensions, besides those that limit rows name
	}
	err = json.Unmarshal(fields[0], &header)
	if err != nil || len(fields) != 1+len(header.Columns) || len(header.Columns) == 0 && header.Rows != 0 {
		return p, errMalformed
	}
	for _, field := range fields[1:] {
		column := decodeCells(field)
		if column == nil || column.count != header.Rows {
			return p, errMalformed
		}
		header.Cells = append(header.Cells, column)
	}

	options, err := c.server.ParseFlags(header.Flags, c.Status)
	if err != nil {
		return p, err
	}
	options.Table.Needed, options.Table.Copies = header.Needed, header.Copies
	if known {
		options.Warn = nil
	}
	p, layout, err := format.ReadFrame(header.Frame, inputName, options)
	if err != nil || known {
		return p, err
	}
	line, err := json.Marshal(struct {
		Index int
		format.Layout
	}{index, layout})
	c.say(markLayout, string(line))
	return p, err
}
