package jsondoc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// scanner reads JSON values in place, as encoding/json would need a second copy of a problem and several times as
// long. It gives up at the first fault, through package abort.
type scanner struct {
	Document
	at        int
	field     []byte // the last that was named
	malformed bool   // the fault is about syntax, and so needs no place in the problem
}

func (s *scanner) failf(format string, args ...any) { abort.At(s.lineAt(s.at), format, args...) }

// within, if it is deferred, puts a place before any fault of meaning.
func (s *scanner) within(place func() string) {
	cause := recover()
	if fault, ok := cause.(*abort.Fault); ok && !s.malformed {
		fault.Reason = fmt.Errorf("%s%w", place(), fault.Reason)
	}
	if cause != nil {
		panic(cause)
	}
}

func (s *scanner) unexpected(wanted string) {
	s.malformed = true
	s.failf("invalid character %q in place of %s, %s", s.peek(), wanted, near(s.text, s.at))
}

func (s *scanner) mismatch() {
	if strings.IndexByte(",:]}'", s.peek()) >= 0 {
		s.unexpected("a value")
	}
	kinds := map[byte]string{'{': "object", '[': "array", '"': "string", 't': "bool", 'f': "bool", 'n': "null"}
	s.failf("the field %q cannot be a JSON %s", s.field, cmp.Or(kinds[s.peek()], "number"))
}

// peek returns the next byte that is not space, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; c > ' ' {
			return c
		}
	}
	return 0
}

// accept passes some characters if they come next.
func (s *scanner) accept(literal string) bool {
	found := len(s.text)-s.at >= len(literal) && string(s.text[s.at:s.at+len(literal)]) == literal
	if found {
		s.at += len(literal)
	}
	return found
}

// open enters an object or an array, and leaves it again unless it has an element.
func (s *scanner) open(bracket byte) (hasElement bool) {
	if s.peek() != bracket {
		s.mismatch()
	}
	s.at++
	hasElement = s.peek() != closing(bracket)
	if !hasElement {
		s.at++
	}
	return hasElement
}

// more reports whether another element follows, and otherwise leaves the object or array.
func (s *scanner) more(closing byte) bool {
	c := s.peek()
	if c != ',' && c != closing {
		s.unexpected("a comma or " + string(closing))
	}
	s.at++
	return c == ','
}

// array calls read at each element.
func (s *scanner) array(read func()) {
	field := s.field
	for more := s.open('['); more; more = s.more(']') {
		s.field = field
		read()
	}
}

// member is a field that an object may have, and what reads its value.
type member struct {
	name string
	read func()
}

// object reads fields in any order and letter case, and passes over those that are null. An unknown field is a fault,
// because a misspelt limit must not go unnoticed; so is a repeated one.
func (s *scanner) object(members ...member) {
	seen := 0
	for more := s.open('{'); more; more = s.more('}') {
		s.field = s.key()
		i := s.findMember(members)
		if seen&(1<<i) != 0 {
			s.failf("the field %q is given twice", s.field)
		}
		seen |= 1 << i
		if s.peek() != 'n' || !s.accept("null") {
			members[i].read()
		}
	}
}

func (s *scanner) findMember(members []member) int {
	for i, m := range members {
		if len(s.field) == len(m.name) && (string(s.field) == m.name || bytes.EqualFold(s.field, []byte(m.name))) {
			return i
		}
	}
	var known []string
	for _, m := range members {
		known = append(known, strconv.Quote(m.name))
	}
	s.failf("unknown field %s; expected %s", source.Excerpt(s.field), strings.Join(known, ", "))
	return -1
}

// key returns a member's name, and passes its colon.
func (s *scanner) key() []byte {
	if s.peek() != '"' {
		s.unexpected("a name in double quotes")
	}
	name := s.quoted()
	if s.peek() != ':' {
		s.unexpected("a colon")
	}
	s.at++
	return name
}

// quoted needs a peek of a quote.
func (s *scanner) quoted() []byte {
	text, start := s.text, s.at+1
	for at := start; at < len(text) && text[at] >= ' ' && text[at] != '\\'; at++ {
		if text[at] == '"' {
			s.at = at + 1
			return text[start:at]
		}
	}
	var unescaped string
	end := min(stringEnd(text, s.at)+1, len(text))
	if err := json.Unmarshal(text[s.at:end], &unescaped); err != nil {
		s.failf("%w, %s", err, near(text, s.at))
	}
	s.at = end
	return []byte(unescaped)
}

// scalar returns the content of a string, or a bare word such as 1.5, true or NaN.
func (s *scanner) scalar() []byte {
	if s.peek() == '"' {
		return s.quoted()
	}
	start := s.at
	for s.at < len(s.text) && inWord(s.text[s.at]) {
		s.at++
	}
	if s.at == start {
		s.mismatch()
	}
	return s.text[start:s.at]
}

// inWord reports whether a character can be part of a bare word: a letter, a digit, or one of + - . /
func inWord(c byte) bool { return c-'-' <= '9'-'-' || c|0x20-'a' <= 'z'-'a' || c == '+' }

// name may be written as a number.
func (s *scanner) name() []byte {
	if c := s.peek(); c != '"' && c != '-' && c-'0' > 9 {
		s.mismatch()
	}
	return s.scalar()
}

// number may be quoted.
func (s *scanner) number() kernel.Number {
	s.peek()
	if n, end := notation.Leading(s.text, s.at); end > 0 && end < len(s.text) && !inWord(s.text[end]) {
		s.at = end
		return n
	}
	n, err := kernel.ParseNumber(s.scalar())
	if err != nil {
		s.failf("%w", err)
	}
	return n
}

// acceptInfinity passes an infinity with some sign, as Python writes it, if that comes next.
func (s *scanner) acceptInfinity(sign int) bool {
	start := s.at
	found := notation.Infinity(string(s.scalar())) == sign
	if !found {
		s.at = start
	}
	return found
}

func (s *scanner) count(least int) int {
	n := s.number()
	count, err := strconv.Atoi(n.String())
	if err != nil || count < least {
		s.failf("%q is %s; it must be a whole number from %d to %d", s.field, n, least, math.MaxInt)
	}
	return count
}

func (s *scanner) boolean() bool {
	start := s.at
	word := string(s.scalar())
	if word != "true" && word != "false" {
		s.at = start
		s.mismatch()
	}
	return word == "true"
}

// skip returns the text of an object or an array, or nil if its brackets do not close. It checks no more than that.
func (s *scanner) skip() []byte {
	opening, start := s.peek(), s.at
	if opening != '{' && opening != '[' {
		s.mismatch()
	}
	end, depth := scanNested(s.text, start+1, 1, opening)
	if depth > 0 {
		return nil
	}
	s.at = end
	return s.text[start:end]
}
