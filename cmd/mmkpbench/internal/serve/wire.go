package serve

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// errMalformed is for a message that the Python package does not write.
var errMalformed = errors.New("malformed message; the program and the Python package must be of one release")

// A message is a list of fields, of which the first names its kind. It is written as the
// number of fields, the length of each, and then their bytes. The numbers take 8 bytes each.
// Both ends run on one machine, so all numbers have its byte order.
type message [][]byte

// maxMessage is far beyond any problem that the kernel takes, and keeps sums of lengths from overflowing.
const maxMessage = 1 << 40

func readMessage(r io.Reader) (message, error) {
	head, err := readBytes(r, 8)
	if err != nil {
		return nil, err
	}
	count := binary.NativeEndian.Uint64(head)
	if count == 0 || count > maxMessage {
		return nil, errMalformed
	}
	lengths, err := readBytes(r, 8*count)
	if err != nil {
		return nil, err
	}
	m := make(message, count)
	for i := range m {
		m[i], err = readBytes(r, binary.NativeEndian.Uint64(lengths[8*i:]))
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

// readBytes allocates as the bytes arrive, so that a false length cannot exhaust the memory.
func readBytes(r io.Reader, length uint64) ([]byte, error) {
	const firstPiece, growth = 1 << 16, 8
	if length > maxMessage {
		return nil, errMalformed
	}
	var data []byte
	for size := min(length, firstPiece); uint64(len(data)) < length; size = min(length, growth*size) {
		larger := make([]byte, size)
		if _, err := io.ReadFull(r, larger[copy(larger, data):]); err != nil {
			return nil, err
		}
		data = larger
	}
	return data, nil
}

// cells is a field that holds a column or an array. Its first byte is the type, in the
// letters of Python's struct module. Each text ends in a zero byte.
type cells struct {
	kind  byte
	count int
	data  []byte
	texts []string
}

// The types of cells.
const (
	int64Cells   = 'q'
	float64Cells = 'd'
	float32Cells = 'f'
	textCells    = 's'
)

// decodeCells returns nil for a field that is malformed.
func decodeCells(field []byte) *cells {
	if len(field) == 0 {
		return nil
	}
	c := &cells{kind: field[0], data: field[1:]}
	switch {
	case (c.kind == int64Cells || c.kind == float64Cells) && len(c.data)%8 == 0:
		c.count = len(c.data) / 8
	case c.kind == float32Cells && len(c.data)%4 == 0:
		c.count = len(c.data) / 4
	case c.kind == textCells:
		c.texts = strings.Split(string(c.data), "\x00")
		c.count = len(c.texts) - 1
	default:
		return nil
	}
	return c
}

func (c *cells) integer(i int) int64 { return int64(binary.NativeEndian.Uint64(c.data[8*i:])) }

// float returns a floating-point cell, and its size in bits. Any other is 0.
func (c *cells) float(i int) (value float64, bitSize int) {
	switch c.kind {
	case float32Cells:
		return float64(math.Float32frombits(binary.NativeEndian.Uint32(c.data[4*i:]))), 32
	case float64Cells:
		return math.Float64frombits(binary.NativeEndian.Uint64(c.data[8*i:])), 64
	}
	return 0, 0
}

// number returns a cell exactly. A float is the shortest decimal that reads back as it in its own type.
func (c *cells) number(i int) (kernel.Number, error) {
	switch value, bitSize := c.float(i); {
	case c.kind == int64Cells:
		return kernel.Int(c.integer(i)), nil
	case c.kind == textCells:
		return kernel.ParseNumber(c.texts[i])
	case math.IsNaN(value) || math.IsInf(value, 0):
		return kernel.Number{}, fmt.Errorf("%q is not a finite number", strings.ToLower(fmt.Sprint(value)))
	case bitSize == 32:
		var buffer [16]byte
		return kernel.ParseNumber(strconv.AppendFloat(buffer[:0], value, 'e', -1, 32))
	default:
		return kernel.Float(value), nil
	}
}

// IsNumber reports whether a cell is a finite machine number.
func (c *cells) IsNumber(i int) bool {
	value, _ := c.float(i)
	return c.kind != textCells && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// Number returns such a cell.
func (c *cells) Number(i int) kernel.Number {
	n, _ := c.number(i)
	return n
}

// AppendText appends a cell as a table has it. NaN is a blank.
func (c *cells) AppendText(text []byte, i int) []byte {
	switch value, bitSize := c.float(i); {
	case c.kind == int64Cells:
		return strconv.AppendInt(text, c.integer(i), 10)
	case c.kind == textCells:
		return append(text, c.texts[i]...)
	case math.IsNaN(value):
		return text
	case value == 0: // or −0, which as a label is the same class
		return append(text, '0')
	default:
		return strconv.AppendFloat(text, value, 'f', -1, bitSize)
	}
}
