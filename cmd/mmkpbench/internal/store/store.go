// Package store writes files so that a failure loses nothing.
package store

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// ErrSkip is no failure: from the function that is given to Write, it leaves the file as it was.
var ErrSkip = errors.New("there is nothing to write")

// Write replaces a file with what write produces, unless that fails. It compresses if the name ends in .gz.
// A path that cannot be written, or that is one of the inputs, is refused before write is called.
func Write(path string, write func(io.Writer) error, inputs ...string) error {
	file, target, err := create(path, inputs)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathError.Err)
	} else if err != nil {
		return err
	}
	isTemporary := file.Name() != target
	if isTemporary {
		defer os.Remove(file.Name())
	}
	if strings.HasSuffix(strings.ToLower(path), ".gz") {
		write = compressed(write)
	}
	switch err := errors.Join(write(file), file.Close()); {
	case errors.Is(err, ErrSkip):
		return nil
	case err != nil || !isTemporary:
		return err
	}
	return os.Rename(file.Name(), target)
}

func compressed(write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		zipper := gzip.NewWriter(w)
		if err := write(zipper); err != nil {
			return err
		}
		return zipper.Close()
	}
}

// create opens a temporary file beside the path's target, or the path itself if it is a device or a pipe.
func create(path string, inputs []string) (file *os.File, target string, err error) {
	target, mode := path, fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			file, err = os.OpenFile(path, os.O_WRONLY, 0)
			return file, path, err
		}
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, old) {
				return nil, "", fmt.Errorf("the output %s is also an input", path)
			}
		}
		mode = old.Mode().Perm()
	}
	if linked, err := filepath.EvalSymlinks(path); err == nil {
		target = linked
	}
	temporary := filepath.Join(filepath.Dir(target), ".mmkp-"+strconv.FormatUint(rand.Uint64(), 36))
	file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return file, target, err
}

// Text returns a function for Write that writes some text.
func Text(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

// Try says why an output could not be written, before any work is spent on what it is to hold.
func Try(path string, inputs ...string) error {
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		return nil // its reader would take the trial for the whole
	}
	return Write(path, func(io.Writer) error { return ErrSkip }, inputs...)
}

// Find returns the paths of a folder's files whose names match a pattern. One that cannot be read has none.
func Find(dir, pattern string) []string {
	paths, _ := fs.Glob(os.DirFS(dir), pattern)
	for at, name := range paths {
		paths[at] = filepath.Join(dir, name)
	}
	return paths
}
