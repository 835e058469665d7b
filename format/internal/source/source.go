// Package source is what every reader shares: the decoding of a file's bytes, errors that
// say where, and the check that what a file holds will fit in memory.
package source

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
)

// MaxTitleLines is how far down a header is looked for.
const MaxTitleLines = 100

// Error is a fault in a file.
type Error struct {
	File string
	Line int // from 1, or 0 for the file as a whole
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// File is a file being read.
type File struct {
	Name string
	Warn func(message string) // may be nil
}

// Errorf returns an [*Error] for a line.
func (f File) Errorf(line int, format string, args ...any) error {
	return &Error{File: f.Name, Line: line, Err: fmt.Errorf(format, args...)}
}

// Warnf tells of something that was read but may not be what was meant.
func (f File) Warnf(format string, args ...any) {
	if f.Warn != nil {
		f.Warn(f.Name + ": " + fmt.Sprintf(format, args...))
	}
}

// Wrap gives an error the file's name, once. It leaves nil as it is.
func (f File) Wrap(err error) error {
	if _, ok := errors.AsType[*Error](err); ok || err == nil {
		return err
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return &Error{File: f.Name, Err: err}
}

// Stem returns the file's name without its folder and usual extensions.
func (f File) Stem() string {
	name := filepath.Base(f.Name)
	for _, extension := range []string{
		".gz", ".txt", ".csv", ".tsv", ".xlsx", ".json", ".jsonl", ".dat", ".lp", ".mps", ".pb",
	} {
		if cut := len(name) - len(extension); cut > 0 && strings.EqualFold(name[cut:], extension) {
			name = name[:cut]
		}
	}
	return name
}

// Excerpt quotes the start of some text for a message.
func Excerpt[Text string | []byte](text Text) string {
	if len(text) > 40 {
		return fmt.Sprintf("%q...", text[:40])
	}
	return fmt.Sprintf("%q", text)
}

// MaxListed is how many things a message lists.
const MaxListed = 12

// List joins the first few of some things for a message, and says how many more there are.
func List[T any](things []T, describe func(T) string) string {
	shown := make([]string, min(len(things), MaxListed))
	for i := range shown {
		shown[i] = describe(things[i])
	}
	if len(things) > MaxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(things)-MaxListed)
	}
	return strings.Join(shown, ", ")
}

// Quoted is List for names.
func Quoted(names []string) string { return List(names, Excerpt) }
