package mip

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// kind is what a token of an LP file is.
type kind uint8

const (
	endOfFile kind = iota
	word           // a name or a keyword
	label          // a name with a colon after it
	numeral
	sign
	relation
	stray // any other character
)

// scanner stands on one token of an LP file. To look ahead, advance a copy.
type scanner struct {
	text       string
	start, end int // the token is text[start:end]
	line       int
	side       int // of a sign, up for plus; of a relation, the side of its left that it limits, or both
	kind       kind
	opensLine  bool
}

func newScanner(text string) scanner {
	s := scanner{text: text, line: 1}
	s.next()
	s.opensLine = true
	return s
}

// inName marks the bytes of names: those that CPLEX allows, and brackets, which Gurobi writes.
var inName = func() (marks [256]bool) {
	for c := '!'; c <= '~'; c++ {
		marks[c] = !strings.ContainsRune(`+-<>=:\*^`, c)
	}
	return marks
}()

func isDigit(c byte) bool { return c-'0' <= 9 }

func sideOfSign(c byte) int { return ',' - int(c) } // in ASCII the comma lies between plus and minus

func (s *scanner) token() string { return s.text[s.start:s.end] }

func (s *scanner) is(text string) bool {
	return s.end-s.start == len(text) && strings.EqualFold(s.token(), text)
}

func (s *scanner) isRelation(side int) bool { return s.kind == relation && s.side == side }

func (s *scanner) indented() bool { return s.start > 0 && s.text[s.start-1] != '\n' }

func (s scanner) ahead() *scanner {
	s.next()
	return &s
}

// byteAt returns 0 past the end.
func (s *scanner) byteAt(at int) byte {
	if at < len(s.text) {
		return s.text[at]
	}
	return 0
}

func (s *scanner) next() {
	if s.kind == label {
		s.end += strings.IndexByte(s.text[s.end:], ':') + 1
	}
	at := s.skipSpace(s.end)
	s.start, s.end = at, at+1
	switch c := s.byteAt(at); {
	case c == '+' || c == '-':
		s.kind, s.side = sign, sideOfSign(c)
	case isDigit(c) || c == '.' && isDigit(s.byteAt(at+1)):
		s.scanNumeral()
	case c == '<' || c == '>' || c == '=':
		s.scanRelation(c)
	case at == len(s.text):
		s.kind, s.end = endOfFile, at
		s.opensLine = true
	case c == '[' || c == ',' || c == ';':
		s.kind = stray
	default:
		s.kind, s.end = word, s.nameEnd(at)
		if s.end == at {
			_, size := utf8.DecodeRuneInString(s.text[at:])
			s.kind, s.end = stray, at+size
		}
	}
	// GLPK allows a space before the colon, and PuLP a number as a label.
	if s.kind == word || s.kind == numeral && s.opensLine {
		at = s.end
		for s.byteAt(at) == ' ' || s.byteAt(at) == '\t' {
			at++
		}
		if s.byteAt(at) == ':' {
			s.kind = label
		}
	}
}

// skipSpace also skips comments, which run from a backslash to the end of the line.
func (s *scanner) skipSpace(at int) int {
	const controlZ = 0x1a // ends some files from Windows
	for s.opensLine = false; at < len(s.text); at++ {
		switch c := s.text[at]; {
		case c == ' ':
		case c > ' ' && c < utf8.RuneSelf && c != '\\':
			return at
		case c == '\n':
			s.line++
			s.opensLine = true
		case c == '\\':
			length := strings.IndexByte(s.text[at:], '\n')
			if length < 0 {
				return len(s.text)
			}
			at += length - 1
		default:
			r, size := utf8.DecodeRuneInString(s.text[at:])
			if !unicode.IsSpace(r) && r != controlZ {
				return at
			}
			at += size - 1
		}
	}
	return at
}

func (s *scanner) scanNumeral() {
	end := s.start
	for c := s.byteAt(end); isDigit(c) || c == '.'; c = s.byteAt(end) {
		end++
	}
	if c := s.byteAt(end); c == 'e' || c == 'E' {
		digits := end + 1
		if c := s.byteAt(digits); c == '+' || c == '-' {
			digits++
		}
		for ; isDigit(s.byteAt(digits)); digits++ {
			end = digits + 1
		}
	}
	s.kind, s.end = numeral, end
}

// scanRelation reads <, <=, =<, their mirror images, = and ==. A strict one means the same.
func (s *scanner) scanRelation(first byte) {
	if second := s.byteAt(s.end); second == '=' {
		s.end++
	} else if first == '=' && (second == '<' || second == '>') {
		first = second
		s.end++
	}
	s.kind, s.side = relation, [...]int{up, both, down}[first-'<']
}

// nameEnd takes letters of any script, but no dash or sign that was pasted for a minus or a relation.
func (s *scanner) nameEnd(end int) int {
	for text := s.text; ; {
		for end < len(text) && inName[text[end]] {
			end++
		}
		r, size := utf8.DecodeRuneInString(text[end:])
		if size == 0 || r < utf8.RuneSelf || unicode.In(r, unicode.White_Space, unicode.Dash, unicode.Sm) {
			return end
		}
		end += size
	}
}

// sections gives the section that each keyword opens. The first word of a longer keyword is here too.
var sections = map[string]string{
	"minimize": "min", "minimise": "min", "minimum": "min", "min": "min",
	"maximize": "max", "maximise": "max", "maximum": "max", "max": "max",
	"subject to": "rows", "such that": "rows", "st": "rows", "s.t.": "rows", "st.": "rows", "lazy constraints": "rows",
	"user cuts": "cuts", "bounds": "bounds", "bound": "bounds",
	"generals": "integers", "general": "integers", "gen": "integers",
	"integers": "integers", "integer": "integers", "int": "integers",
	"binaries": "binaries", "binary": "binaries", "bin": "binaries",
	"semi-continuous": "semis", "semis": "semis", "semi": "semis", "sos": "sos",
	"general constraints": "foreign", "pwlobj": "foreign", "pwl": "foreign", "end": "end",
	"subject": "", "such": "", "lazy": "", "user": "",
}

// keyword returns the section that the token may open, and a scanner past its keyword, or else "" and s.
func (s *scanner) keyword() (section string, after *scanner) {
	// The length and the first letter spare most names the rest.
	const longest, initials = len("maximize"), "beglimpsuBEGLIMPSU"
	if s.kind != word || !s.opensLine || s.end-s.start > longest || strings.IndexByte(initials, s.text[s.start]) < 0 {
		return "", s
	}
	first := strings.ToLower(s.token())
	section, known := sections[first]
	if !known {
		return "", s
	}
	last, joint := s.ahead(), " "
	if last.is("-") {
		last, joint = last.ahead(), "-"
	}
	if longer := sections[first+joint+strings.ToLower(last.token())]; longer != "" && last.line == s.line {
		return longer, last.ahead()
	}
	if section == "" {
		return "", s
	}
	return section, s.ahead()
}
