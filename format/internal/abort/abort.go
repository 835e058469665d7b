// Package abort lets a reader give up at its first fault, from any depth, as go/parser and encoding/gob do. It panics,
// and each exported function of a reader turns that into an error.
package abort

import (
	"errors"
	"fmt"

	"github.com/mmkp/mmkp/format/internal/source"
)

// Fault is why a reader gave up.
type Fault struct {
	Line   int // from 1, or 0 for the file as a whole
	Reason error
}

// At gives up with a fault at a line.
func At(line int, format string, args ...any) { panic(&Fault{line, fmt.Errorf(format, args...)}) }

// Try calls read, and returns its fault if it gives up.
func Try(read func()) (fault *Fault) {
	defer func() {
		cause := recover()
		fault, _ = cause.(*Fault)
		if fault == nil && cause != nil {
			panic(cause)
		}
	}()
	read()
	return nil
}

// Catch is Try, with the fault as a [*source.Error] of a file.
func Catch(file source.File, read func()) error {
	if fault := Try(read); fault != nil {
		return &source.Error{File: file.Name, Line: fault.Line, Err: fault.Reason}
	}
	return nil
}

// Reason is Catch for where no file is at hand.
func Reason(read func()) error { return errors.Unwrap(Catch(source.File{}, read)) }
