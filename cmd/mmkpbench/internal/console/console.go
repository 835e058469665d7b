// Package console writes for people: a live status line, and names and numbers made
// safe and readable.
package console

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"text/tabwriter"
	"time"
	"unicode"

	"golang.org/x/term"
)

// Status is standard error: messages, and on a terminal one line that is redrawn. It is
// safe for concurrent use.
type Status struct {
	out      io.Writer
	terminal *os.File

	line struct {
		sync.Mutex
		shown bool
		drawn time.Time
	}
}

// NewStatus returns the Status of a stream.
func NewStatus(out io.Writer) *Status {
	s := &Status{out: out}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		s.terminal = file
	}
	return s
}

// Live reports whether Show draws anything.
func (s *Status) Live() bool { return s.terminal != nil }

// Show redraws the line, at most ten times a second.
func (s *Status) Show(text func() string) {
	s.line.Lock()
	defer s.line.Unlock()
	if !s.Live() || time.Since(s.line.drawn) < 90*time.Millisecond {
		return
	}
	runes := []rune(Safe(text()))
	if width, _, err := term.GetSize(int(s.terminal.Fd())); err == nil && width > 1 {
		runes = runes[:min(len(runes), width-1)]
	}
	fmt.Fprintf(s.out, "\r%s\x1b[K", string(runes))
	s.line.shown, s.line.drawn = true, time.Now()
}

// Aside clears the line, and keeps it clear while write runs.
func (s *Status) Aside(write func()) {
	s.line.Lock()
	defer s.line.Unlock()
	if s.line.shown {
		fmt.Fprint(s.out, "\r\x1b[K")
		s.line.shown = false
	}
	write()
}

// Say writes a message on a line of its own.
func (s *Status) Say(message string) {
	s.Aside(func() {
		for line := range strings.Lines(message) {
			fmt.Fprintln(s.out, Safe(strings.TrimSuffix(line, "\n")))
		}
	})
}

// Warn writes a warning.
func (s *Status) Warn(message string) { s.Say("warning: " + message) }

// Safe escapes what a terminal would act on rather than show.
func Safe(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Count writes a count with its thousands grouped.
func Count[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Seconds writes a time to three digits, in a unit that suits it.
func Seconds(seconds float64) string {
	switch {
	case seconds < 0.0009995:
		return fmt.Sprintf("%.3g µs", seconds*1e6)
	case seconds < 0.9995:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	case seconds < 999.5:
		return fmt.Sprintf("%.3g s", seconds)
	}
	return (time.Duration(seconds) * time.Second).String()
}

// Ratio writes a ÷ b to three digits, or whole.
func Ratio(a, b float64) string {
	switch {
	case b <= 0:
		return "-"
	case a/b >= 100:
		return Count(int64(a/b + 0.5))
	}
	return fmt.Sprintf("%.3g", a/b)
}

// Table writes rows in aligned columns, after an indent.
func Table(w io.Writer, indent string, rows [][]string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = Safe(cell)
		}
		fmt.Fprintln(table, indent+strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	return table.Flush()
}

// Bar draws the progress of a job of which done of total steps are made, fresh of them
// in the time elapsed, with the time that is left at that rate.
func Bar(done, fresh, total int, elapsed time.Duration) string {
	const width = 24
	filled := width * done / max(total, 1)
	text := fmt.Sprintf("[%s%s] %s of %s", strings.Repeat("#", filled), strings.Repeat(".", width-filled), Count(done), Count(total))
	if fresh == 0 {
		return text
	}
	return fmt.Sprintf("%s, about %s left", text, (elapsed / time.Duration(fresh) * time.Duration(total-done)).Round(time.Second))
}
