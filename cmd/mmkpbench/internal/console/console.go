// Package console writes for people: a live status line, and names and numbers made
// safe and readable.
package console

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	quietStart    = 300 * time.Millisecond // how long work goes on before it needs a live line
	redrawEvery   = 100 * time.Millisecond
	maxRemembered = 10_000 // warnings; an endless stream of different ones must not fill the memory
)

// Status is standard error: messages, and on a terminal a live line that is redrawn. It is
// safe for concurrent use.
type Status struct {
	Respell func(message string) string // rewrites the Go options that a message names
	Live    bool                        // whether Show draws anything

	mutex  sync.Mutex // guards the rest
	out    io.Writer
	line   func() string // nil if there is no live line
	since  time.Time     // that there has been one
	drawn  bool
	warned map[string]bool
}

// NewStatus returns the Status of a stream.
func NewStatus(out io.Writer, respell func(string) string) *Status {
	s := &Status{Respell: respell, out: out, warned: map[string]bool{}}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		s.Live = true
		go s.keepDrawing(file)
	}
	return s
}

// Show sets the live line, until the next message or Aside. Its text is asked for on another goroutine.
func (s *Status) Show(text func() string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.line == nil {
		s.since = time.Now()
	}
	s.line = text
}

func (s *Status) keepDrawing(terminal *os.File) {
	for range time.Tick(redrawEvery) {
		s.mutex.Lock()
		if s.line != nil && time.Since(s.since) > quietStart {
			runes := []rune(Safe(s.line()))
			if width, _, err := term.GetSize(int(terminal.Fd())); err == nil && width > 1 {
				runes = runes[:min(len(runes), width-1)]
			}
			fmt.Fprintf(s.out, "\r%s\x1b[K", string(runes))
			s.drawn = true
		}
		s.mutex.Unlock()
	}
}

// Aside ends the live line, and holds back all messages while write runs.
func (s *Status) Aside(write func() error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.say("")
	return write()
}

// Say writes a message on lines of its own. An empty one only ends the live line.
func (s *Status) Say(message string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.say(message)
}

// Warn writes a warning, unless it has been given before.
func (s *Status) Warn(message string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.warned[message] {
		s.say("warning: " + message)
	}
	if len(s.warned) < maxRemembered {
		s.warned[message] = true
	}
}

// say writes each line with one call.
func (s *Status) say(message string) {
	if s.drawn {
		fmt.Fprint(s.out, "\r\x1b[K")
	}
	s.line, s.drawn = nil, false
	for line := range strings.Lines(s.Respell(message)) {
		fmt.Fprintln(s.out, Safe(strings.TrimSuffix(line, "\n")))
	}
}
