package serve

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// pack writes a message as the Python package does.
func pack(fields ...string) []byte {
	data := binary.NativeEndian.AppendUint64(nil, uint64(len(fields)))
	for _, field := range fields {
		data = binary.NativeEndian.AppendUint64(data, uint64(len(field)))
	}
	return append(data, strings.Join(fields, "")...)
}

func packCells[T int64 | float32 | float64](kind string, values ...T) string {
	data, _ := binary.Append([]byte(kind), binary.NativeEndian, values)
	return string(data)
}

// tenths is a knapsack whose two best items fit only if a float32 is its shortest decimal.
var tenths = pack("arrays", "tenths", "max", "q", packCells("d", 1.5, 2, 3),
	packCells[float32]("f", 0.1, 0.2, 0.3), "s0.3\x00", "s\x00")

func TestArraysKeepTheirDecimals(t *testing.T) {
	m, err := readMessage(bytes.NewReader(tenths))
	if err != nil {
		t.Fatal(err)
	}
	p, err := decodeArrays(m[1:])
	if err != nil {
		t.Fatal(err)
	}
	result, err := kernel.Solve(t.Context(), p, kernel.Options{})
	if err != nil || result.Objective.String() != "3.5" {
		t.Errorf("the result is %+v, %v", result, err)
	}
}

func TestALongFieldArrivesWhole(t *testing.T) {
	long := strings.Repeat("0123456", 100_000)
	m, err := readMessage(bytes.NewReader(pack("", long, "x")))
	if err != nil || len(m) != 3 || string(m[1]) != long || string(m[2]) != "x" {
		t.Errorf("%d fields, %v", len(m), err)
	}
}

// someFlags stands in for the command line's parser.
func someFlags(flags []string, _ *console.Status) (format.Options, error) {
	var o format.Options
	for _, flag := range flags {
		switch name, value, _ := strings.Cut(flag, "="); name {
		case "--needs":
			o.Table.Needs = value
		case "--tags":
			o.Table.Tags = append(o.Table.Tags, value)
		case "--per":
			o.Per = append(o.Per, format.Per{Column: value, Range: kernel.Range{Min: 1, Max: 2}})
		case "--total":
			o.Total = &kernel.Range{Max: 2}
		case "--skip-incomplete":
			o.Table.SkipIncomplete = true
		}
	}
	return o, nil
}

// FuzzServe feeds the server any bytes. Whatever command they name, it only decodes the
// problems, each of which must be refused or valid.
func FuzzServe(f *testing.F) {
	// Few changes to a whole message keep its lengths right, so an input may also be one's fields.
	const separator = "|"
	addFields := func(fields ...string) { f.Add([]byte(strings.Join(fields, separator)), true) }
	f.Add(tenths, false)
	addFields("arrays", "", "min", packCells[int64]("q", 0, 2), packCells[int64]("q", 1, 2),
		"s1\x002\x003\x004\x00", "s\x001\x00", "s2\x00\x00")
	addFields("json", `{"classes":[{"items":[{"value":7}]}]}`)
	addFields("table", `{"Columns":["class","value","kg"],"Rows":3,"Needed":["kg"]}`,
		"sa\x00@max\x00a,\"b\x00", packCells("d", 1.5, math.NaN(), math.Inf(-1)), packCells[int64]("q", 1, 2, 3))
	addFields("table", `{"Columns":["item","value","x"],"Rows":2,"Copies":"value",`+
		`"Flags":["--needs=x","--total","--per=x","--skip-incomplete"]}`,
		"sa\x00b\x00", packCells[float32]("f", 1, 2), "s\x00[\"a\"]\x00")
	addFields("table", `{"Columns":["class","value"],"Rows":2,"Classes":["c"],"Flags":["--tags=class"]}`,
		"sa/b\x00b\x00", "sTrue\x001:30:00\x00")
	f.Fuzz(func(t *testing.T, input []byte, isFields bool) {
		if isFields {
			input = pack(strings.Split(string(input), separator)...)
		}
		calls, ended := 0, make(chan struct{})
		server := Server{ParseFlags: someFlags}
		server.Run = func(_ context.Context, command *Call) int {
			calls++
			if calls > 1 {
				return 0
			}
			defer close(ended)
			for batch := range command.Problems {
				for _, decode := range batch {
					problem, err := decode(nil)
					if err == nil && len(problem.Dimensions) <= kernel.MaxDimensions && problem.Validate() != nil {
						t.Errorf("a decoded problem is not valid: %v", problem.Validate())
					}
				}
			}
			return 0
		}
		opening := pack("call", "", "8", "")
		err := server.Serve(bytes.NewReader(append(opening, input...)), io.Discard)
		if err != nil && !strings.Contains(err.Error(), "malformed") {
			t.Errorf("the error is %q", err)
		}
		<-ended
	})
}
