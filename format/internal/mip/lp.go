package mip

import (
	"bytes"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

// lpParser reads the CPLEX dialect of LP. Line breaks matter in two places only, where
// they keep a slip from being read as some other model: a keyword opens its line, and a
// right-hand side closes its own.
type lpParser struct {
	scanner
	columns
	model  Model
	last   int // the variable named last
	sum    adder
	binary []int
}

// ParseLP reads a model in the CPLEX LP format. An error is an [*Error].
func ParseLP(text []byte) (*Model, error) {
	variables, rows := guessSize(text)
	p := &lpParser{scanner: newScanner(text), columns: newColumns(variables), binary: make([]int, 0, variables)}
	p.sum, p.model.Rows = adder{make([]Term, 0, variables), make([]int32, 0, variables)}, make([]Row, 0, rows)
	if err := p.parse(); err != nil {
		return nil, err
	}
	for _, v := range p.binary {
		p.variables[v].Range = p.variables[v].intersect(Range{&zero, &one})
	}
	model := p.model // a copy, so that the text can be freed
	model.Variables = p.variables
	return &model, nil
}

// MemoryForLP estimates the bytes that reading and lowering an LP file take.
func MemoryForLP(text []byte) int64 {
	const termBytes, variableBytes, rowBytes = 60, 350, 300
	variables, rows := guessSize(text)
	return 2*int64(len(text)) + termBytes*int64(countSigns(text)) + variableBytes*int64(variables) + rowBytes*int64(rows)
}

func countSigns(text []byte) int {
	return bytes.Count(text, []byte("+")) + bytes.Count(text, []byte("-"))
}

// guessSize counts the signs before the second label or the first relation, which are the objective's, and the
// labels. Growing the lists would take longer than parsing.
func guessSize(text []byte) (variables, rows int) {
	const leastTerm, leastRow = 6, 20 // bytes, so that no text reserves many times its size
	objective := text[bytes.IndexByte(text, ':')+1:]
	for _, end := range []byte(":=") {
		if at := bytes.IndexByte(objective, end); at >= 0 {
			objective = objective[:at]
		}
	}
	signs := countSigns(objective)
	return min(signs+signs/8, len(objective)/leastTerm), min(bytes.Count(text, []byte(":")), len(text)/leastRow)
}

func (p *lpParser) parse() *Error {
	sense, body := p.keyword()
	if sense != minimizeSection && sense != maximizeSection {
		return p.expected("Minimize or Maximize, as in the CPLEX LP format")
	}
	p.scanner, p.model.Maximize = body, sense == maximizeSection
	for err := p.objective(); ; {
		if err != nil {
			return err
		}
		opening := p.scanner
		opened, body := p.keyword()
		switch p.scanner = body; opened {
		case rowSection:
			err = p.each(p.row)
		case boundSection:
			err = p.each(p.bound)
		case integerSection, binarySection:
			err = p.integers(opened == binarySection)
		case semiSection: // HiGHS writes the section even when it is empty
			err = p.each(func() *Error { return unsupported(p.line, "the semi-continuous variable "+excerpt(p.token())) })
		case sosSection:
			err = p.each(func() *Error { return unsupported(p.line, "the SOS constraint "+excerpt(p.token())) })
		case minimizeSection, maximizeSection:
			return unsupported(opening.line, "a second objective")
		case foreignSection:
			return unsupported(opening.line, "the section "+excerpt(bytes.TrimSpace(p.text[opening.start:p.start])))
		case endSection:
			if p.kind != endOfFile {
				return p.expected("nothing after End")
			}
			return nil
		default:
			return p.expected("+, - or a section such as Subject To or End")
		}
	}
}

func unsupported(line int, what string) *Error {
	return errorf(line, "%s is not supported: only linear models in bounded integer variables are solved", what)
}

func (p *lpParser) expected(what string) *Error {
	if p.kind == endOfFile {
		return errorf(bytes.Count(bytes.TrimRight(p.text, "\n"), []byte("\n"))+1, "the file is cut short: expected %s", what)
	}
	rest, _, _ := bytes.Cut(p.text[p.start:], []byte("\n"))
	return errorf(p.line, "expected %s, but found %s", what, excerpt(bytes.TrimSpace(rest)))
}

// atSection reports whether a section ends here. A word such as "bin" is a variable if
// its line goes on as an expression or a bound.
func (p *lpParser) atSection() bool {
	opened, after := p.keyword()
	if opened == noSection {
		return p.kind == endOfFile
	}
	return after.opensLine || !after.kind.isSign() && !after.kind.isRelation() && !after.is("free")
}

func (p *lpParser) each(parse func() *Error) *Error {
	for !p.atSection() {
		if err := parse(); err != nil {
			return err
		}
	}
	return nil
}

// variable consumes a name, and returns its index.
func (p *lpParser) variable() int {
	// Rows mostly name variables in order, which saves hashing.
	if p.last++; p.last >= len(p.variables) || p.variables[p.last].Name != string(p.token()) {
		p.last, _ = p.declare(p.token(), p.line)
	}
	p.next()
	return p.last
}

func (p *lpParser) label(otherwise string) string {
	if p.kind != label {
		return otherwise
	}
	defer p.next()
	return string(p.token())
}

func (p *lpParser) objective() (err *Error) {
	p.model.ObjectiveName = p.label("obj")
	if p.model.Objective, err = p.expression(owner{kind: "the objective"}, p.atSection); err != nil {
		return err
	}
	// GLPK leaves the constant in a comment, just before the next section.
	if _, rest, found := bytes.Cut(p.text[max(0, p.start-100):p.start], []byte(`\* constant term = `)); found {
		text, _, _ := bytes.Cut(rest, []byte(` *\`))
		if constant, err := kernel.ParseNumber(text); err == nil {
			p.model.Objective.Constant = p.model.Objective.Constant.Add(constant)
			p.model.notef("the objective includes the constant %s from GLPK's comment, which other solvers ignore", constant)
		}
	}
	return nil
}

func (p *lpParser) number() (kernel.Number, *Error) {
	n, err := kernel.ParseNumber(p.token())
	if err != nil {
		return n, errorf(p.line, "%v", err)
	}
	p.next()
	return n, nil
}

// owner is what an expression or a limit belongs to, for a message.
type owner struct{ kind, name string }

func (o owner) String() string {
	if o.name == "" {
		return o.kind
	}
	return o.kind + " " + excerpt(o.name)
}

// expression reads terms while signs join them. If ends is set, it tells a keyword from a variable.
func (p *lpParser) expression(owner owner, ends func() bool) (sum Sum, err *Error) {
	atVariable := func() bool { return p.kind == word && (ends == nil || !p.opensLine || !ends()) }
	for more := p.kind.isSign() || p.kind == numeral || atVariable(); more; more = p.kind.isSign() {
		negative, coefficient, stated := p.signs(), one, p.kind == numeral
		if stated {
			if coefficient, err = p.number(); err != nil {
				return sum, err
			}
		}
		switch coefficient = negatedIf(negative, coefficient); {
		case atVariable():
			if !stated && (p.isInfinity() || p.is("nan")) && p.ahead().kind == word && !p.ahead().opensLine {
				return sum, errorf(p.line, "the coefficient %s in %s is not a finite number", excerpt(p.token()), owner)
			}
			p.sum.add(p.variable(), coefficient)
		case stated:
			sum.Constant = sum.Constant.Add(coefficient)
		case !p.is("["):
			return sum, p.expected("a number or a variable in " + owner.String())
		}
	}
	if p.kind == stray && (p.is("[") || p.is("^") || p.is("*")) {
		rest, _, _ := bytes.Cut(p.text[p.start:], []byte("]"))
		if !p.is("[") {
			rest, _, _ = bytes.Cut(p.text[bytes.LastIndexByte(p.text[:p.start], '\n')+1:], []byte("\n"))
		}
		return sum, unsupported(p.line, "the quadratic term or product "+excerpt(bytes.Join(bytes.Fields(rest), []byte(" ")))+" in "+owner.String())
	}
	sum.Terms = p.sum.take()
	return sum, nil
}

// row reads "sum <= b", "a <= sum" or "a <= sum <= b", with any relations.
func (p *lpParser) row() (err *Error) {
	row := Row{Line: p.line}
	if row.Name = p.label(""); row.Name == "" {
		row.Name = "R" + strconv.Itoa(len(p.model.Rows)+1)
	}
	owner, before := owner{"row", row.Name}, p.scanner
	left, isLimit := p.limit()
	mirrored := p.kind
	if isLimit = isLimit && mirrored.isRelation() && !p.ahead().atLastLimit(); isLimit {
		p.next()
		err = p.apply(&row.Range, mirrored, left, true)
	} else {
		p.scanner = before
	}
	if err == nil {
		row.Sum, err = p.expression(owner, nil)
	}
	if err == nil && (!isLimit || p.kind == mirrored && p.kind != equals) {
		err = p.relation(&row.Range, owner)
	}
	switch {
	case err != nil:
		return err
	case p.kind == minus && p.ahead().kind == atLeast, p.kind == atMost && p.ahead().kind == minus:
		return unsupported(p.line, "the indicator constraint "+excerpt(row.Name))
	case !p.opensLine && p.kind != label:
		return p.expected("the end of " + owner.String() + ", whose right-hand side must be one number")
	}
	p.model.Rows = append(p.model.Rows, row)
	return nil
}
