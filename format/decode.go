package format

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	chars "unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// mostBytes is the longest text, or JSON document, that is read.
const mostBytes = 1<<31 - 1

var errTooLong = errors.New("the text is longer than the limit of 2 GiB")

// decode returns r as UTF-8, as far as the file or the options say how. This is the one
// place where compression and encodings are undone.
func (s *source) decode(r io.Reader) (*bufio.Reader, error) {
	const size = 1 << 16
	buffered := bufio.NewReaderSize(r, size)
	head, err := buffered.Peek(4)
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		unzipped, zipErr := gzip.NewReader(buffered)
		if zipErr != nil {
			return nil, fmt.Errorf("gzip: %w", zipErr)
		}
		buffered = bufio.NewReaderSize(unzipped, size)
		head, err = buffered.Peek(4)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	for magic, kind := range map[string]string{"PK\x03\x04": "a zip archive or a spreadsheet", "\xd0\xcf\x11\xe0": "an old Office document", "\xfd7zX": "xz data", "\x28\xb5\x2f\xfd": "zstd data"} {
		if string(head) == magic {
			return nil, fmt.Errorf("the file is %s; unpack it, or save it as CSV", kind)
		}
	}

	charset := sniffEncoding(head)
	if charset == nil && s.Encoding != "" && !bytes.HasPrefix(head, byteOrderMark) {
		if charset, err = lookUpEncoding(s.Encoding); err != nil {
			return nil, err
		}
	}
	if charset != nil {
		buffered = bufio.NewReaderSize(charset.NewDecoder().Reader(buffered), size)
	}
	for head, _ = buffered.Peek(3); bytes.Equal(head, byteOrderMark); head, _ = buffered.Peek(3) {
		_, _ = buffered.Discard(3) // they are in the buffer
	}
	return buffered, nil
}

var byteOrderMark = []byte("\ufeff")

// sniffEncoding knows UTF-16 and UTF-32 by their byte-order marks, or by the zero bytes
// of a first character in ASCII.
func sniffEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch start := string(head[:2]); {
	case start == "\xff\xfe" && head[2] == 0 && head[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start == "\xff\xfe" || head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start == "\xfe\xff" || head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func lookUpEncoding(name string) (encoding.Encoding, error) {
	if charset, err := htmlindex.Get(name); err == nil {
		if charset == unicode.UTF8 { // its decoder would hide bad bytes
			return nil, nil
		}
		return charset, nil
	}
	if charset, err := ianaindex.IANA.Encoding(name); err == nil && charset != nil {
		return charset, nil
	}
	return nil, fmt.Errorf("the encoding %q is not known; try a name such as windows-1252 or shift_jis", name)
}

// ReadText returns a file as the readers see it: unzipped, in UTF-8, and with "\n" as
// the end of each line.
func ReadText(r io.Reader, name string) ([]byte, error) {
	s := &source{file: name}
	decoded, err := s.decode(r)
	if err != nil {
		return nil, s.wrap(err)
	}
	text, err := readText(decoded)
	if err != nil {
		return nil, s.wrap(err)
	}
	return text, nil
}

// readText returns all the text, with "\n" as the end of each line.
func readText(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(r, mostBytes))
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the compressed file is cut short")
	case err != nil:
		return nil, err
	case len(text) == mostBytes:
		return nil, errTooLong
	}
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return bytes.TrimRight(text, "\x1a\x00"), nil // the end-of-file marks of old tools
}

// requireUTF8 is for text with names in it. Which code page other bytes are in cannot
// be told, and a wrong guess would change the names.
func (s *source) requireUTF8(text []byte, firstLine int) error {
	if utf8.Valid(text) {
		return nil
	}
	for line := range bytes.Lines(text) {
		if !utf8.Valid(line) {
			near := line[max(0, bytes.IndexRune(line, utf8.RuneError)-10):]
			return s.errorf(firstLine, "the text is not UTF-8, and its code page cannot be told; name it, as in --encoding windows-1252 (near %s)", excerpt(near))
		}
		firstLine++
	}
	return nil
}

// tidy removes the space around a cell, visible or not.
func tidy(cell string) string { return strings.TrimFunc(cell, isBlank) }

func isBlank(r rune) bool {
	return r <= ' ' || r > '~' && (r == '\ufeff' || r == '\u200b' || chars.IsSpace(r))
}

// plainName is the same for names that look the same: they differ only in their kinds of
// space, or in Unicode form.
func plainName(name string) string {
	return norm.NFC.String(strings.Join(strings.FieldsFunc(name, isBlank), " "))
}

// foldName is also the same for names that differ in letter case.
func foldName(name string) string { return cases.Fold().String(plainName(name)) }

func sameName(a, b string) bool { return foldName(a) == foldName(b) }
