package mip

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
)

// mpsRow is what four sections say of a row.
type mpsRow struct {
	Row
	kind       string // N, L, G or E
	isCut      bool   // a hint for a solver, which excludes no solution
	rhs, width *limit
}

var sideOfKind = map[string]int{"L": up, "G": down, "E": both, "N": both}

// complete sets the row's limits. On a row of type N, the right-hand side is minus a constant.
func (r mpsRow) complete() Row {
	rhs := *cmp.Or(r.rhs, &limit{})
	if !r.set(sideOfKind[r.kind], rhs) || rhs.infinite && r.width != nil {
		abort.At(r.Line, "row %s cannot have an infinite right-hand side", excerpt(r.Name))
	}
	switch {
	case r.kind == "N":
		r.Range, r.Constant = Range{}, rhs.Neg()
	case r.width == nil:
	case r.kind == "G" || r.kind == "E" && r.width.Sign() > 0:
		r.set(up, limit{rhs.Add(abs(r.width.Number)), r.width.infinite})
	default:
		r.set(down, limit{rhs.Sub(abs(r.width.Number)), r.width.infinite})
	}
	r.Terms = slices.DeleteFunc(r.Terms, Term.isZero)
	return r.Row
}

func (p *mpsParser) readRow() {
	kind := strings.ToUpper(p.fields[0])
	switch _, known := sideOfKind[kind]; {
	case len(p.fields) == 6 && kind == "N":
		unsupported(p.line, "multiple objective", p.fields[1])
	case !known || len(p.fields) < 2 || len(p.fields) > 2 && p.fields[2][0] != '$':
		p.expected("a row's type (N, L, G or E) and its name")
	}
	name := p.fields[1]
	if first, known := p.rowNamed[name]; known {
		abort.At(p.line, "row %s was already declared on line %d", excerpt(name), p.declared[first].Line)
	}
	p.rowNamed[name] = len(p.declared)
	row := mpsRow{Row: Row{Name: name, Line: p.line}, kind: kind, isCut: p.section == "USERCUTS"}
	p.declared = append(p.declared, row)
}

// dropComment drops what follows a $ that begins no row's name.
func (p *mpsParser) dropComment() {
	for i := 2; i < len(p.fields); i++ {
		if p.fields[i][0] != '$' {
			continue
		}
		if _, known := p.rowNamed[p.fields[i]]; !known {
			p.fields = p.fields[:i]
		}
	}
}

// entry reads a row's name and a number from some field on.
func (p *mpsParser) entry(at int) (*mpsRow, limit) {
	i, known := p.rowNamed[p.fields[at]]
	if !known {
		abort.At(p.line, "row %s is not declared in ROWS", excerpt(p.fields[at]))
	}
	l, err := parseLimit(p.fields[at+1])
	if err != nil {
		abort.At(p.line, "row %s: %w", excerpt(p.fields[at]), err)
	}
	return &p.declared[i], l
}

func (p *mpsParser) readColumn() {
	p.dropComment()
	name, count := p.fields[0], len(p.fields)
	if count >= 3 && strings.EqualFold(p.fields[count-2], "'MARKER'") {
		switch marker := strings.ToUpper(p.fields[count-1]); marker {
		case "'INTORG'", "'INTEND'":
			p.integer = marker == "'INTORG'"
		case "'SOSORG'":
			unsupported(p.line, "SOS constraint", p.fields[count-3])
		default:
			p.expected("the marker 'INTORG' or 'INTEND'")
		}
		return
	}
	if count != 3 && count != 5 {
		p.expected("a column, and one or two rows, each with a number")
	}
	v := len(p.variables) - 1
	if v < 0 || p.variables[v].Name != name {
		v++
		if earlier := p.declare(name, p.line); earlier != v {
			abort.At(p.line, "the entries of column %s must be together, but it began on line %d",
				excerpt(name), p.variables[earlier].Line)
		}
		p.variables[v].Integer = p.integer
		p.variables[v].listedBinary = p.integer // unless BOUNDS has an entry for it
	}
	for at := 1; at < count; at += 2 {
		row, coefficient := p.entry(at)
		switch {
		case coefficient.infinite:
			abort.At(p.line, "column %s has an infinite coefficient in row %s", excerpt(name), excerpt(row.Name))
		case len(row.Terms) > 0 && row.Terms[len(row.Terms)-1].Variable == v:
			abort.At(p.line, "column %s has a second entry in row %s", excerpt(name), excerpt(row.Name))
		}
		row.Terms = append(row.Terms, Term{v, coefficient.Number})
	}
}

// nameVector refuses a second vector in a section: some solvers skip it, and others merge it.
func (p *mpsParser) nameVector(name string) {
	p.vector = cmp.Or(p.vector, name)
	if name != p.vector {
		abort.At(p.line, "%s has a second vector, %s, after %s; keep one", p.section, excerpt(name), excerpt(p.vector))
	}
}

// readSides reads a line of RHS or RANGES, where the vector's name may be left out.
func (p *mpsParser) readSides() {
	p.dropComment()
	if len(p.fields) < 2 || len(p.fields) > 5 {
		p.expected("a name, and one or two rows, each with a number")
	}
	for at := len(p.fields) % 2; at < len(p.fields); at += 2 {
		row, l := p.entry(at)
		if at == 1 {
			p.nameVector(p.fields[0])
		}
		slot := &row.rhs
		if p.section == "RANGES" {
			slot = &row.width
		}
		if *slot != nil {
			abort.At(p.line, "row %s has a second entry in %s", excerpt(row.Name), p.section)
		}
		*slot = &l
	}
}

// sideOfBound has the types of bound that need a number.
var sideOfBound = map[string]int{"UP": up, "UI": up, "LO": down, "LI": down, "FX": both}

func (p *mpsParser) readBound() {
	kind, rest := strings.ToUpper(p.fields[0]), p.fields[1:]
	side, valued := sideOfBound[kind]
	if len(rest) == 3 || len(rest) == 2 && !valued && p.find(rest[1]) >= 0 {
		p.nameVector(rest[0])
		rest = rest[1:]
	}
	if len(rest) != 2 && (valued || len(rest) != 1) {
		p.expected("a bound's type, a name, a column and a number")
	}
	index := p.find(rest[0])
	if index < 0 {
		abort.At(p.line, "the bound %s is for no column of COLUMNS", excerpt(p.text()))
	}
	v := &p.variables[index]
	if len(rest) == 2 { // CBC writes a number even where the type needs none
		l, err := parseLimit(rest[1])
		if err != nil {
			abort.At(p.line, "the bound of %s: %w", excerpt(v.Name), err)
		}
		if valued && !v.set(side, l) {
			abort.At(p.line, "%s cannot reach this infinite bound", excerpt(v.Name))
		}
	}
	switch kind {
	case "UP", "LO", "FX":
	case "UI", "LI":
		v.Integer = true
	case "BV":
		v.Integer, v.Range = true, zeroToOne
	case "FR":
		v.Range = Range{}
	case "MI":
		v.Min = nil
	case "PL":
		v.Max = nil
	case "SC", "SI":
		unsupported(p.line, "semi-continuous variable", v.Name)
	default:
		p.expected("a bound of type UP, LO, FX, FR, MI, PL, BV, LI or UI")
	}
	v.listedBinary = false
}
