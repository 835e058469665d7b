package mip

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

// The comments that mean something.
const (
	negatedMark  = "* Profits are negated:" // opens the MPS files that we write for a maximised problem
	exactMark    = "* exactly "             // opens ours with all the digits of the number that ends the next line
	pulpMaximize = "*SENSE:Maximize"
	glpkHeader   = "* Non-zeros: "
)

// mpsParser reads MPS a line at a time.
type mpsParser struct {
	*model
	line    int
	fields  []string // of that line
	section string
	seen    []string // the sections so far
	trailer int      // the first line of any text after ENDATA

	rowNamed map[string]int
	declared []mpsRow
	integer  bool   // between INTORG and INTEND
	vector   string // the name of the section's one vector

	exact       string // from the comment above
	senseStated bool
	senseMark   string // a comment that tells the sense
}

// parseMPS reads free or fixed MPS. The two differ only where a name has a space, and then splitting at spaces gives a
// wrong count of fields or an unknown name. If both fail, the one that got further says why.
func parseMPS(text string) (m *model) {
	const lineBytes = 130 // of memory, with the lowering
	requireMemory(int64(len(text)) + lineBytes*int64(strings.Count(text, "\n")))
	free := abort.Try(func() { m = readMPS(text, false) })
	if free == nil {
		return m
	}
	switch fixed := abort.Try(func() { m = readMPS(text, true) }); {
	case fixed == nil:
		return m
	case fixed.Line > free.Line:
		panic(fixed)
	}
	panic(free)
}

func readMPS(text string, fixed bool) *model {
	p := &mpsParser{model: new(model), rowNamed: map[string]int{}}
	p.reserve(0)
	for line := range strings.Lines(strings.TrimRight(text, "\x1a")) {
		p.line++
		p.fields = slices.AppendSeq(p.fields[:0], strings.FieldsSeq(line))
		switch {
		case len(p.fields) == 0:
		case line[0] == '*' || len(p.seen) == 0 && p.fields[0][0] == '*':
			p.readComment()
		case p.isHeader(line[0] > ' '):
			p.readHeader()
		case p.section == "ENDATA":
			p.trailer = cmp.Or(p.trailer, p.line)
		default:
			if fixed && !strings.HasPrefix(p.section, "OBJ") {
				p.splitFixed(line)
			}
			p.readData()
		}
	}
	if p.section != "ENDATA" {
		abort.At(p.line, "the file is cut short: expected ENDATA")
	}
	p.finish()
	return p.model
}

func (p *mpsParser) splitFixed(line string) {
	cut := func(from, to int) string { return strings.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	p.fields = p.fields[:0]
	gap, aligned := 0, true
	for _, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}} {
		aligned = aligned && cut(gap, span[0]) == ""
		field := cut(span[0], span[1])
		if gap > 0 && strings.HasPrefix(field, "$") {
			break
		}
		gap = span[1]
		if field != "" {
			p.fields = append(p.fields, field)
		}
	}
	if !aligned || len(p.fields) == 0 {
		abort.At(p.line, "the fields are not in the columns of fixed MPS")
	}
}

func (p *mpsParser) text() string { return strings.Join(p.fields, " ") }

func (p *mpsParser) expected(what string) {
	abort.At(p.line, "expected %s, but found %s", what, excerpt(p.text()))
}

func (p *mpsParser) readComment() {
	text := p.text()
	if digits, found := strings.CutPrefix(text, exactMark); found {
		p.exact = digits
	}
	tellsSense := strings.HasPrefix(text, negatedMark) || strings.EqualFold(text, pulpMaximize) ||
		strings.HasPrefix(text, glpkHeader)
	if len(p.seen) == 0 && tellsSense {
		p.senseMark = text
	}
}

// foreignSections are refused at their first entry, and say what that is.
var foreignSections = map[string]string{
	"QUADOBJ": "quadratic term", "QMATRIX": "quadratic term",
	"QSECTION": "quadratic term", "QCMATRIX": "quadratic term",
	"SOS": "SOS constraint", "SETS": "SOS constraint",
	"CSECTION": "conic constraint", "INDICATORS": "indicator constraint",
	"GENCONS": "general constraint", "PWLOBJ": "piecewise-linear term",
}

// isHeader allows for free MPS whose data are not indented.
func (p *mpsParser) isHeader(flush bool) bool {
	if !flush && len(p.fields) > 1 && len(p.seen) > 0 {
		return false
	}
	switch name := strings.ToUpper(p.fields[0]); name {
	case "NAME":
		return p.section == "ENDATA" || !slices.Contains(p.seen, "ROWS")
	case "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX":
		return len(p.fields) <= 2
	case "ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		return len(p.fields) == 1
	default:
		return name == "CSECTION" || len(p.fields) == 1 && foreignSections[name] != ""
	}
}

func (p *mpsParser) readHeader() {
	name := strings.ToUpper(p.fields[0])
	switch {
	case p.section == "ENDATA": // CPLEX puts a quadratic objective there, which must not be passed over
		abort.At(p.line, "expected nothing after ENDATA, but found %s", name)
	case slices.Contains(p.seen, name) && foreignSections[name] == "":
		abort.At(p.line, "there is a second %s section", name)
	}
	p.section, p.vector = name, ""
	p.seen = append(p.seen, name)
	if len(p.fields) > 1 && strings.HasPrefix(name, "OBJ") {
		p.fields = p.fields[1:]
		p.readData()
	}
}

func (p *mpsParser) readData() {
	if p.exact != "" {
		last := &p.fields[len(p.fields)-1]
		exact, exactErr := kernel.ParseNumber(p.exact)
		rounded, roundedErr := kernel.ParseNumber(*last)
		if exactErr == nil && roundedErr == nil && exact.Float64() == rounded.Float64() {
			*last = p.exact
		}
		p.exact = ""
	}
	switch p.section {
	case "ROWS", "LAZYCONS", "USERCUTS":
		p.readRow()
	case "COLUMNS":
		p.readColumn()
	case "RHS", "RANGES":
		p.readSides()
	case "BOUNDS":
		p.readBound()
	case "OBJSENSE", "OBJSENS":
		sense := sections[strings.ToLower(p.fields[0])]
		if len(p.fields) > 1 || p.senseStated || sense != "max" && sense != "min" {
			p.expected("one MAX or MIN")
		}
		p.maximize, p.senseStated = sense == "max", true
	case "OBJNAME":
		if len(p.fields) > 1 || p.objectiveName != "" {
			p.expected("the name of one row")
		}
		p.objectiveName = p.fields[0]
	case "", "NAME":
		p.expected("a section of MPS, such as ROWS")
	default:
		unsupported(p.line, foreignSections[p.section], p.text())
	}
}

// finish picks the objective, and applies the defaults that CBC does.
func (p *mpsParser) finish() {
	hasObjective := false
	p.rows = room[Row](len(p.declared))
	for _, declared := range p.declared {
		switch row := declared.complete(); {
		case declared.kind == "N" && !hasObjective && (p.objectiveName == "" || p.objectiveName == row.Name):
			p.objectiveName, p.objective = row.Name, row.Sum
			hasObjective = true
		case !declared.isCut:
			p.rows = append(p.rows, row)
		}
	}
	if !hasObjective && p.objectiveName != "" {
		abort.At(p.line, "OBJNAME names %s, but there is no such row of type N", excerpt(p.objectiveName))
	}
	if p.trailer > 0 {
		p.notef("the text after ENDATA, from line %d on, is ignored", p.trailer)
	}
	for i := range p.variables {
		if v := &p.variables[i]; v.Min == defaultMin && v.Max != nil && v.Max.Sign() < 0 {
			v.Min = nil
			p.notef("%s has a negative upper bound and no lower one, which is read as minus infinity; "+
				"some solvers read 0", excerpt(v.Name))
		}
	}
	switch {
	case p.senseStated || p.senseMark == "":
	case strings.HasPrefix(p.senseMark, negatedMark):
		p.maximize, p.objective = true, p.objective.through(kernel.Number.Neg)
	case strings.HasPrefix(p.senseMark, glpkHeader):
		p.senseNote = fmt.Sprintf("GLPK leaves the sense out of MPS, so the objective is minimised; "+
			"Options.Table.Maximize = %s or Options.Table.Minimize = %[1]s settles it", excerpt(p.objectiveName))
	default:
		p.maximize = true
		p.senseNote = "the objective is maximised, as PuLP's comment says; other solvers ignore that comment"
	}
}
