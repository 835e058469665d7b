// Package serve is the child process of the Python package. It runs one command after another,
// as the program would, without the cost of starting for each. Problems come as bytes.
//
// The input is a series of messages (see [message]) of these kinds:
//
//	call    folder, window, standard input, arguments...
//	arrays  a problem; see [decodeArrays]
//	table   a problem; see [Call.decodeTable]. As "known table" it brings no layout and no warnings
//	json    a problem in the JSON format
//	end     the call has no more problems
//
// A call whose window is not 0 takes its problems from the messages that follow it. The caller
// leaves at most that many unanswered, and begins a call only after the last has ended. So the
// input is always being read: the caller's writes cannot deadlock with ours, and the end of the
// input, which is how the caller's death shows, is seen at once.
//
// The output is lines; see [markBegun]. python/mmkp/_child.py is the other end.
package serve

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/spelling"
	"github.com/mmkp/mmkp/format"
)

// Protocol changes with the messages, so that a package and a program that differ refuse each other.
const Protocol = "1"

// The first byte of a line says what it is. A command's standard output has no mark, as its
// lines are JSON objects.
const (
	markBegun   = "+" // the call has been received
	markMessage = " " // a line of the command's standard error follows
	markLayout  = "@" // a table's format.Layout follows in JSON, with its Index among the call's problems
	markEnded   = "=" // the command's exit status follows
)

const (
	// idleAfter is how long after a call its memory goes back to the system. It is long
	// enough that a loop of calls does not pay for that.
	idleAfter = time.Second
	// staleInterrupt is how long into a call an interrupt is taken to be one that came before it.
	// A terminal's Ctrl-C goes to both processes, and Python may be the quicker to handle it.
	staleInterrupt = 50 * time.Millisecond
	// maxWindow bounds the queue that a call may ask for.
	maxWindow = 1 << 16
)

// Server runs the calls of one caller.
type Server struct {
	// Run runs a call's command, and returns its exit status.
	Run func(context.Context, *Call) int
	// ParseFlags returns the options that some input flags stand for.
	ParseFlags func(flags []string, status *console.Status) (format.Options, error)
	// Interrupts stop the call under way, as Ctrl-C stops a command. Between calls they do nothing.
	Interrupts <-chan os.Signal
}

// Call is a command line to run, with its streams.
type Call struct {
	Args   []string
	Folder string // the caller's working directory
	Stdin  io.Reader
	// Stdout is the pipe, which Status writes to as well. So it is for whole lines, within Status.Aside.
	Stdout io.Writer
	Status *console.Status
	// Problems, unless it is nil, stands in for the command's files. It yields those that are at hand, with
	// about the bytes that they take once decoded. If there are no Args, they are only to be decoded.
	Problems iter.Seq2[[]Source, int64]

	server *Server
	queue  chan message // of the problems
}

// Serve answers calls until the input ends. It does not wait for a call that is then under way.
func (s *Server) Serve(in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	calls := make(chan *Call, 1)
	defer close(calls)
	go s.work(ctx, calls)

	var queue chan message // of the call that is taking problems
	defer func() {
		if queue != nil {
			close(queue)
		}
	}()
	input := bufio.NewReaderSize(in, 1<<16)
	for { // this never waits for anything but the input
		m, err := readMessage(input)
		switch {
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			return nil
		case err != nil:
			return err
		case string(m[0]) == "call" && queue == nil && len(m) >= 4 && len(calls) == 0:
			window, err := strconv.Atoi(string(m[2]))
			if err != nil || window < 0 || window > maxWindow {
				return errMalformed
			}
			c := s.newCall(m, window, out)
			queue = c.queue
			calls <- c
		case string(m[0]) == "end" && queue != nil:
			close(queue)
			queue = nil
		case len(queue) < cap(queue):
			queue <- m
		default:
			return errMalformed
		}
	}
}

func (s *Server) newCall(m message, window int, out io.Writer) *Call {
	c := &Call{Args: []string{}, Folder: string(m[1]), Stdin: bytes.NewReader(m[3]), Stdout: out, server: s}
	c.Status = console.NewStatus(stderr{c}, spelling.Keywords)
	for _, arg := range m[4:] {
		c.Args = append(c.Args, string(arg))
	}
	if window > 0 {
		c.Problems, c.queue = c.batches, make(chan message, window)
	}
	return c
}

// stderr marks the lines that a call's Status writes, one at a time.
type stderr struct{ call *Call }

func (s stderr) Write(line []byte) (int, error) {
	_, err := s.call.Stdout.Write(append([]byte(markMessage), line...))
	return len(line), err
}

// say writes a marked line. If that fails the reader has gone, which the end of the input shows too.
//
// An interrupted command may leave a table still being decoded, whose layout the caller would take for one
// of its next call. So all lines after the last are dropped.
func (c *Call) say(mark, text string) {
	_ = c.Status.Aside(func() error {
		_, err := io.WriteString(c.Stdout, mark+text+"\n")
		if mark == markEnded {
			c.Stdout = io.Discard
		}
		return err
	})
}

// work runs the calls in turn, and frees their memory when none follows.
func (s *Server) work(ctx context.Context, calls <-chan *Call) {
	memoryLimit := debug.SetMemoryLimit(-1)
	idle := time.AfterFunc(idleAfter, func() {
		debug.FreeOSMemory()
		debug.FreeOSMemory() // what a sync.Pool holds outlives one collection
	})
	defer idle.Stop()
	for c := range calls {
		idle.Stop()
		c.say(markBegun, "")
		ctx, cancel := context.WithCancel(ctx)
		go s.cancelOnInterrupt(ctx, cancel)
		status := s.Run(ctx, c)
		cancel()
		c.say(markEnded, strconv.Itoa(status))
		debug.SetMemoryLimit(memoryLimit) // --memory-limit sets it for the process
		idle.Reset(idleAfter)
	}
}

func (s *Server) cancelOnInterrupt(ctx context.Context, cancel context.CancelFunc) {
	for began := time.Now(); ctx.Err() == nil; {
		select {
		case <-ctx.Done():
		case <-s.Interrupts:
			if time.Since(began) > staleInterrupt {
				cancel()
			}
		}
	}
}
