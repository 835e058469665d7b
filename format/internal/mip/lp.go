package mip

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/kernel"
)

// lpParser reads the CPLEX dialect of LP. Line breaks matter in two places only, where they keep a slip from being
// read as some other model: a keyword opens its line, and a right-hand side closes its own.
type lpParser struct {
	scanner
	*model
	last int // the variable named last
	sum  adder
}

func parseLP(text string) *model {
	p := &lpParser{scanner: newScanner(text), model: new(model)}
	p.allocate()
	sense, body := p.keyword()
	if sense != "min" && sense != "max" {
		p.expected("Minimize or Maximize, as in the CPLEX LP format")
	}
	p.scanner, p.maximize = *body, sense == "max"
	p.readObjective()
	for {
		heading := p.scanner
		section, body := p.keyword()
		p.scanner = *body
		switch section {
		case "rows":
			p.each(p.readRow)
		case "cuts": // hints for a solver, which exclude no solution
			rows := len(p.rows)
			p.each(p.readRow)
			p.rows = p.rows[:rows]
		case "bounds":
			p.each(p.readBound)
		case "integers", "binaries":
			p.readIntegers(heading.token(), section == "binaries")
		case "semis": // HiGHS writes the section even when it is empty
			p.each(func() { unsupported(p.line, "semi-continuous variable", p.token()) })
		case "sos":
			p.each(func() { unsupported(p.line, "SOS constraint", p.token()) })
		case "min", "max":
			abort.At(heading.line, "a second objective is not supported: only linear models are solved")
		case "foreign":
			unsupported(heading.line, "section", strings.TrimSpace(text[heading.start:p.start]))
		case "end":
			if p.kind != endOfFile {
				p.expected("nothing after End")
			}
			return p.model
		default:
			p.expected("+, - or a section such as Subject To or End")
		}
	}
}

// allocate guesses the model's size, as growing its lists would take longer than parsing. It counts the labels, the
// signs, and those before the second label or the first relation, which are the objective's.
func (p *lpParser) allocate() {
	const minTermText, minRowText = 6, 20                   // so that no text reserves many times its size
	const termBytes, variableBytes, rowBytes = 60, 350, 300 // of memory, with the lowering
	countSigns := func(text string) int { return strings.Count(text, "+") + strings.Count(text, "-") }
	objective, _, _ := strings.Cut(p.text[strings.IndexByte(p.text, ':')+1:], ":")
	objective, _, _ = strings.Cut(objective, "=")
	variables := min(countSigns(objective)*9/8, len(objective)/minTermText)
	terms, rows := countSigns(p.text), min(strings.Count(p.text, ":"), len(p.text)/minRowText)
	requireMemory(int64(len(p.text)) + termBytes*int64(terms) + variableBytes*int64(variables) + rowBytes*int64(rows))
	p.reserve(variables)
	p.rows = room[Row](rows)
	p.sum = adder{room[Term](min(terms+rows, len(p.text)/minTermText)), room[int32](variables)}
}

func (p *lpParser) expected(what string) {
	if p.kind == endOfFile {
		lastLine := strings.Count(strings.TrimRight(p.text, "\n"), "\n") + 1
		abort.At(lastLine, "the file is cut short: expected %s", what)
	}
	rest, _, _ := strings.Cut(p.text[p.start:], "\n")
	abort.At(p.line, "expected %s, but found %s", what, excerpt(strings.TrimSpace(rest)))
}

// each reads the entries of a section.
func (p *lpParser) each(read func()) {
	for !p.atSection() {
		read()
	}
}

// atSection reports whether a section ends here. A word such as "bin" is a variable if its line goes on as an
// expression or a bound.
func (p *lpParser) atSection() bool {
	section, after := p.keyword()
	if section == "" {
		return p.kind == endOfFile
	}
	return after.opensLine || after.kind != sign && after.kind != relation && !after.is("free")
}

// named returns a variable's index. Variables mostly come in order, which saves hashing.
func (p *lpParser) named(name string) int {
	p.last++
	if p.last >= len(p.variables) || p.variables[p.last].Name != name {
		p.last = p.declare(name, p.line)
	}
	return p.last
}

// variable consumes a name.
func (p *lpParser) variable() int {
	v := p.named(p.token())
	p.next()
	return v
}

// label consumes one if it is there.
func (p *lpParser) label() (name string) {
	if p.kind == label {
		name = p.token()
		p.next()
	}
	return name
}

// signs consumes any, and reports whether they make a minus.
func (s *scanner) signs() (negative bool) {
	for ; s.kind == sign; s.next() {
		negative = negative != (s.side == down)
	}
	return negative
}

// owner is what an expression or a limit belongs to, for a message.
type owner struct{ kind, name string }

func (o owner) String() string {
	if o.name == "" {
		return o.kind
	}
	return o.kind + " " + excerpt(o.name)
}

func (p *lpParser) readObjective() {
	p.objectiveName = cmp.Or(p.label(), "obj")
	p.objective = p.expression(owner{kind: "the objective"}, true)
	// GLPK leaves the constant in a comment, just before the next section.
	if _, rest, found := strings.Cut(p.text[max(0, p.start-100):p.start], `\* constant term = `); found {
		text, _, _ := strings.Cut(rest, ` *\`)
		if constant, err := kernel.ParseNumber(text); err == nil {
			p.objective.Constant = p.objective.Constant.Add(constant)
			p.notef("the objective includes the constant %s from GLPK's comment, which other solvers ignore", constant)
		}
	}
}

// expression reads terms while signs join them. Only the objective's may end at a keyword.
func (p *lpParser) expression(owner owner, isObjective bool) (sum Sum) {
	atVariable := func() bool { return p.kind == word && (!isObjective || !p.opensLine || !p.atSection()) }
	for more := p.kind == sign || p.kind == numeral || atVariable(); more; more = p.kind == sign {
		p.plainTerms()
		negative := p.signs()
		coefficient, stated := one, p.kind == numeral
		if stated {
			var err error
			coefficient, err = kernel.ParseNumber(p.token())
			if err != nil {
				abort.At(p.line, "%w", err)
			}
			p.next()
		}
		coefficient = negatedIf(negative, coefficient)
		switch {
		case atVariable():
			if !stated && (p.isInfinity() || p.is("nan")) && p.ahead().kind == word && !p.ahead().opensLine {
				abort.At(p.line, "the coefficient %s in %s is not a finite number", excerpt(p.token()), owner)
			}
			p.sum.add(p.variable(), coefficient)
		case stated:
			sum.Constant = sum.Constant.Add(coefficient)
		case !p.is("["):
			p.expected("a number or a variable in " + owner.String())
		}
	}
	if p.kind == stray && (p.is("[") || p.is("^") || p.is("*")) {
		shown, _, _ := strings.Cut(p.text[p.start:], "]")
		if !p.is("[") {
			shown, _, _ = strings.Cut(p.text[strings.LastIndexByte(p.text[:p.start], '\n')+1:], "\n")
		}
		abort.At(p.line, "the quadratic term or product %s in %s is not supported: only linear models are solved",
			excerpt(strings.Join(strings.Fields(shown), " ")), owner)
	}
	sum.Terms = p.sum.take()
	return sum
}

// plainTerms reads on while terms are spelt as programs write them: a sign, perhaps a short number, a space, an ASCII
// name, and then the next sign. It only saves time, since nearly all of a large file is such terms.
func (p *lpParser) plainTerms() {
	for text := p.text; p.kind == sign; {
		coefficient, at := one, p.end
		if at < len(text) && text[at] == ' ' {
			at++
		}
		if n, end := notation.Leading(text, at); end > 0 {
			coefficient, at = n, end+1
		}
		start, breaks := at, 0
		for at < len(text) && inName[text[at]] {
			at++
		}
		end := at
		for ; at < len(text) && (text[at] == ' ' || text[at] == '\n'); at++ {
			if text[at] == '\n' {
				breaks++
			}
		}
		if at >= len(text) || text[at] != '+' && text[at] != '-' || text[start-1] != ' ' || !isLetter(text[start]) {
			return
		}
		p.sum.add(p.named(text[start:end]), negatedIf(p.side == down, coefficient))
		p.start, p.end = at, at+1
		p.side, p.line = sideOfSign(text[at]), p.line+breaks
	}
}

func isLetter(c byte) bool { return (c|0x20)-'a' <= 'z'-'a' }

func (s *scanner) isInfinity() bool { return s.kind == word && (s.is("inf") || s.is("infinity")) }

// limit consumes signs and then a number or an infinity, if that is what follows.
func (s *scanner) limit() (limit, bool) {
	negative := s.signs()
	if s.kind != numeral && !s.isInfinity() {
		return limit{}, false
	}
	l, err := parseLimit(s.token())
	if err != nil {
		return l, false
	}
	s.next()
	return limit{negatedIf(negative, l.Number), l.infinite}, true
}

// atLastLimit reports whether the line holds just one more number. It moves the scanner.
func (s *scanner) atLastLimit() bool {
	_, found := s.limit()
	return found && s.opensLine
}

const unreachable = "no number can reach this infinite limit"

// rightLimit reads a relation and the limit on its right into a range.
func (p *lpParser) rightLimit(r *Range, owner owner) {
	if p.kind != relation {
		p.expected("+, -, <=, >= or = in " + owner.String())
	}
	side := p.side
	p.next()
	line := p.line
	l, found := p.limit()
	if !found {
		p.expected("a number on the right of " + owner.String())
	}
	if !r.set(side, l) {
		abort.At(line, "%s: %s", owner, unreachable)
	}
}

// readRow reads "sum <= b", "a <= sum" or "a <= sum <= b", with any relations.
func (p *lpParser) readRow() {
	row := Row{Line: p.line}
	row.Name = p.label()
	if row.Name == "" {
		row.Name = "R" + strconv.Itoa(len(p.rows)+1)
	}
	owner, left := owner{"row", row.Name}, p.scanner
	l, hasLeft := left.limit()
	hasLeft = hasLeft && left.kind == relation && !left.ahead().atLastLimit() // in "0 >= -1", the left is the sum
	if hasLeft {
		p.scanner = *left.ahead()
		if !row.set(-left.side, l) {
			abort.At(p.line, unreachable)
		}
	}
	row.Sum = p.expression(owner, false)
	if !hasLeft || p.isRelation(left.side) && p.side != both {
		p.rightLimit(&row.Range, owner)
	}
	if p.is("-") && p.ahead().isRelation(down) || p.isRelation(up) && p.ahead().is("-") { // an arrow
		unsupported(p.line, "indicator constraint", row.Name)
	}
	if !p.opensLine && p.kind != label {
		p.expected("the end of " + owner.String() + ", whose right-hand side must be one number")
	}
	p.rows = append(p.rows, row)
}

// readBound reads "x free", "x <= b", "a <= x" or "a <= x <= b", with any relations.
func (p *lpParser) readBound() {
	var l limit
	var side int
	hasLeft := p.kind != word || p.isInfinity() && p.find(p.token()) < 0
	if hasLeft {
		l, hasLeft = p.limit()
		if !hasLeft || p.kind != relation {
			p.expected("a bound such as 0 <= x <= 5")
		}
		side = p.side
		p.next()
	}
	if p.kind != word {
		p.expected("the variable of a bound")
	}
	index := p.variable()
	v := &p.variables[index]
	switch {
	case hasLeft && !v.set(-side, l):
		abort.At(p.line, unreachable)
	case hasLeft && !p.isRelation(side):
		return
	case p.is("free"):
		v.Min = nil
		if v.Max != nil { // which is how CBC writes an upper bound alone
			p.notef("%s is free after an upper bound, which is kept, as in CBC; other solvers drop it", excerpt(v.Name))
		}
		p.next()
		return
	}
	p.rightLimit(&v.Range, owner{"the bound of", v.Name})
	if !p.opensLine && (p.kind == stray || p.kind == word && p.ahead().kind != relation && !p.ahead().is("free")) {
		p.expected("the end of the bound of " + excerpt(v.Name))
	}
}

// readIntegers reads the list of names under a heading. A keyword there may also be the name of a variable.
func (p *lpParser) readIntegers(heading string, binary bool) {
	for indented := false; p.kind != endOfFile; {
		if section, after := p.keyword(); section != "" {
			name := p.token()
			// JuMP indents no name, but its headings are unlike a short name in their length or their capital.
			unlike := len(name) <= len("bin") && len(heading) > len("bin") || (name[0] < 'a') != (heading[0] < 'a')
			switch v := p.find(name); {
			case v < 0 || p.variables[v].Integer || after.kind == endOfFile:
				return
			case p.indented():
			case indented || after.indented() || !unlike:
				abort.At(p.line, "%s is both a keyword and a variable: indent it if it is the variable, or rename that",
					excerpt(name))
			default:
				p.notef("%s on line %d is read as the variable, not as the keyword", excerpt(name), p.line)
			}
		}
		if p.kind != word {
			p.expected("the name of a variable, which cannot begin with a digit")
		}
		indented = indented || p.opensLine && p.indented()
		v := p.variable()
		p.variables[v].Integer = true
		p.variables[v].listedBinary = binary || p.variables[v].listedBinary
	}
}
