package format

import (
	"errors"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
)

// Error is a fault in a file. Where an option would mend it, the message names that field of [Options].
type Error struct {
	File string // the name that the reader was given
	Line int    // from 1, or 0 for the file as a whole
	Err  error  // the cause
}

func (e *Error) Error() string { return (*source.Error)(e).Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// inFile returns any error of a reader as an [*Error], and nil as nil.
func inFile(name string, err error) error {
	if _, ok := errors.AsType[*Error](err); ok || err == nil {
		return err
	}
	placed, _ := errors.AsType[*source.Error](source.File{Name: name}.Wrap(err))
	return (*Error)(placed)
}

// Wrap is the way out for the errors of an exported reader.
func (in *input) Wrap(err error) error { return inFile(in.Name, err) }

// catch returns the fault of a reader that gives up, as an [*Error].
func (in *input) catch(read func()) error {
	fault := abort.Try(read)
	switch {
	case fault == nil:
		return nil
	case fault.Line == 0:
		return in.Wrap(fault.Reason)
	}
	return &Error{in.Name, fault.Line, fault.Reason}
}
