package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"

	"github.com/mmkp/mmkp/internal/buffer"
)

// maxBytes is the longest text, or JSON document, that is read.
const maxBytes = 1<<31 - 1

// A text may take one in so many bytes of memory: it is copied as it grows, and its problem is larger.
const textShare = 5

// FitText refuses a text of at least some length if it is past the limit, or would leave
// no memory for the problem in it.
func FitText(length int64) error {
	if length > maxBytes {
		return errors.New("the text is longer than the limit of 2 GiB")
	}
	if !Fits(textShare * length) {
		return fmt.Errorf("the text is longer than %s, too long to read in the %s of memory that there is",
			mebibytes(room()/textShare), mebibytes(room()))
	}
	return nil
}

// Text returns all that is left, in one allocation if its size is known, with "\n" as the
// end of each line. An archive is returned as it is.
func (s *Stream) Text() (string, error) {
	const pieceSize = 1 << 20
	if err := FitText(s.Size); err != nil {
		return "", err
	}
	var pieces [][]byte
	piece := buffer.Zeroed[byte](nil, int(s.Size))[:0]
	length, afterReturn := int64(0), false
	for {
		if _, err := s.Peek(1); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return "", Explain(err)
		}
		block, _ := s.Peek(s.Buffered())
		length += int64(len(block))
		if err := FitText(length); err != nil {
			return "", err
		}
		if len(piece) >= pieceSize && len(piece)+len(block) > cap(piece) { // growing would copy it again and again
			pieces, piece = append(pieces, piece), make([]byte, 0, pieceSize)
		}
		if s.Archive {
			piece = append(piece, block...)
		} else {
			piece, afterReturn = appendLines(piece, block, afterReturn)
		}
		_, _ = s.Discard(len(block)) // they are in the buffer
	}
	if pieces != nil {
		piece = bytes.Join(append(pieces, piece), nil)
		Collect(length)
	}
	text := unsafe.String(unsafe.SliceData(piece), len(piece)) // nothing else has the bytes
	if s.Archive {
		return text, nil
	}
	return strings.TrimRight(text, "\x1a\x00"), nil // the end-of-file marks of old tools
}

// Explain words an error of the stream for the user.
func Explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the compressed file is cut short")
	}
	return err
}

// appendLines appends "\n" for "\r\n" and "\r", and reports whether the block ends in "\r".
func appendLines(to, block []byte, afterReturn bool) ([]byte, bool) {
	for len(block) > 0 {
		if afterReturn && block[0] == '\n' {
			block = block[1:]
		}
		var line []byte
		line, block, afterReturn = bytes.Cut(block, []byte("\r"))
		to = append(to, line...)
		if afterReturn {
			to = append(to, '\n')
		}
	}
	return to, afterReturn
}

// GuessCodePage reads each byte that is not UTF-8 as Windows-1252, and returns a warning
// if there was one. A wrong guess garbles names, but equal names stay equal, different
// ones stay different, and no digit changes.
func GuessCodePage(text string) (repaired, warning string) {
	if utf8.ValidString(text) {
		return text, ""
	}
	var out strings.Builder
	out.Grow(len(text) + len(text)/8)
	first := -1
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], "\ufffd") {
			r = charmap.Windows1252.DecodeByte(text[at])
			if r == utf8.RuneError {
				r = rune(text[at])
			}
			if first < 0 {
				first = at
			}
		}
		out.WriteRune(r)
	}
	repaired = out.String()
	const breaks = "\n\t,;|\""
	example := repaired[1+strings.LastIndexAny(repaired[:first], breaks):]
	if end := strings.IndexAny(example, breaks); end >= 0 {
		example = example[:end]
	}
	return repaired, fmt.Sprintf("the text is not UTF-8, and was read as windows-1252; if %s is not spelt as it "+
		"should be, name the code page with Options.Encoding", Excerpt(example))
}
