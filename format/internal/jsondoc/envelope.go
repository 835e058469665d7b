package jsondoc

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Envelope opens each of our documents. Both fields may be left out by hand.
type Envelope struct {
	Format  string         `json:"format"`
	Version *kernel.Number `json:"version"`
}

// Seal returns an envelope of version 1, which every release reads, unless the document needs 2.
func Seal(format string, needsSecond bool) Envelope {
	if needsSecond {
		return Envelope{format, new(kernel.Int(2))}
	}
	return Envelope{format, new(kernel.Int(1))}
}

// Expect says why a document is not one of some format that this release reads, if it is not.
func (e Envelope) Expect(format string) error {
	switch {
	case e.Format != "" && !strings.EqualFold(e.Format, format):
		return fmt.Errorf("expected an %s, but the format is %q", format, e.Format)
	case e.Version != nil && e.Version.Cmp(kernel.Int(1)) != 0 && e.Version.Cmp(kernel.Int(2)) != 0:
		return fmt.Errorf("this is version %s of the format, and this release reads versions 1 and 2", e.Version)
	}
	return nil
}

// Each decodes every object of a stream into a T, passing over unknown fields, and stops
// at the first fault. Each object should have the key.
func Each[T any](file source.File, stream *source.Stream, key string, visit func(*T) error) error {
	for documents := range (Input{File: file, Stream: stream, Workers: 1}).documents(key) {
		for _, d := range documents {
			if err := visitDocument(file, d, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

func visitDocument[T any](file source.File, d Document, visit func(*T) error) error {
	if d.err != nil {
		return d.err
	}
	d.repair(file)
	value := new(T)
	err := json.Unmarshal(d.text, value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return file.Errorf(d.lineAt(int(syntax.Offset)-1), "%w, %s", err, near(d.text, int(syntax.Offset)))
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return file.Errorf(d.lineAt(int(wrong.Offset)), "the field %q cannot be a JSON %s", wrong.Field, wrong.Value)
	}
	if err == nil {
		err = visit(value)
	}
	if err != nil {
		return file.Errorf(d.line, "%w", err)
	}
	return nil
}

func near(text []byte, offset int) string {
	return "near " + source.Excerpt(text[max(0, min(offset, len(text))-20):])
}

func (d *Document) repair(file source.File) {
	if !utf8.Valid(d.text) {
		text, warning := source.GuessCodePage(string(d.text))
		file.Warnf("%s", warning)
		d.text = []byte(text)
	}
}

// Encode writes a value on one line.
func Encode[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
