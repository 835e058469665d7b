package workbook

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"strconv"
	"strings"
)

// Libraries write formulas without computing them. Most save no result. XlsxWriter saves 0 and
// asks for a recalculation on loading; LibreOffice and Gnumeric then keep the 0 and drop the
// request. So a saved 0 is believed only where Excel saved it, or nothing speaks against it.

// settleFormulas computes the formulas that lack a result to rely on, if they are plain arithmetic.
// The others stay without one, unless their 0 is believed.
func (b *Book) settleFormulas(rows grid, anyComputed bool) {
	onLoad := b.main.Calculation.OnLoad
	if byExcel := b.main.Calculation.Engine != "" && !onLoad; byExcel {
		rows.believeZeros()
	}
	c := calculator{rows: rows, tried: map[place]bool{}, steps: maxSteps}
	for r, row := range rows {
		for column := range row {
			c.settle(place{r, column})
		}
	}
	if !onLoad && !c.refuted && (anyComputed || c.confirmed) {
		rows.believeZeros()
	}
}

func (g grid) believeZeros() {
	for _, row := range g {
		for column, c := range row {
			if c.kind == savedZero {
				row[column] = cell{"0", c.style, result}
			}
		}
	}
}

// These bound the time and the stack that a sheet can take. They are far above what tables need.
const (
	maxSteps         = 50_000_000 // cells read
	maxDepth         = 200        // formulas that wait for others
	maxFormulaLength = 1000
)

// calculator computes + − * / and SUM over the cells of one sheet, in floating point as a
// spreadsheet does. Anything else gives NaN.
type calculator struct {
	rows         grid
	tried        map[place]bool
	steps, depth int
	// A saved 0 was found to be right, or wrong.
	confirmed, refuted bool
}

// asGo turns such a formula into an expression of Go with the same precedence. A range becomes A1|B2.
var asGo = strings.NewReplacer("$", "", ":", "|")

// settle gives a cell its result, if it needs one and can have one.
func (c *calculator) settle(p place) {
	stored := c.rows.at(p)
	if stored.kind != savedZero && stored.kind != unsaved || c.tried[p] || c.depth == maxDepth {
		return
	}
	c.tried[p] = true // which also ends a circle of references
	if len(stored.text) > maxFormulaLength || strings.ContainsAny(stored.text, "|_") {
		return
	}
	formula, err := parser.ParseExpr(asGo.Replace(stored.text))
	if err != nil {
		return
	}
	c.depth++
	value := c.evaluate(formula)
	c.depth--
	if !isFinite(value) {
		return
	}
	const cancelled = 1e-9 // spreadsheets round a difference of nearly equal numbers to 0
	if isZero := math.Abs(value) < cancelled; stored.kind == savedZero {
		c.confirmed, c.refuted = c.confirmed || isZero, c.refuted || !isZero
	}
	c.rows[p.row][p.column] = cell{strconv.FormatFloat(value, 'g', -1, 64), stored.style, result}
}

func (c *calculator) evaluate(formula ast.Expr) float64 {
	switch e := formula.(type) {
	case *ast.BasicLit:
		return parseFloat(e.Value)
	case *ast.Ident:
		if p, ok := parsePlace(e.Name); ok {
			return c.value(p)
		}
	case *ast.ParenExpr:
		return c.evaluate(e.X)
	case *ast.UnaryExpr:
		return operate(0, e.Op, c.evaluate(e.X))
	case *ast.BinaryExpr:
		return operate(c.evaluate(e.X), e.Op, c.evaluate(e.Y))
	case *ast.CallExpr:
		if name, ok := e.Fun.(*ast.Ident); ok && strings.EqualFold(name.Name, "SUM") {
			total := 0.0
			for _, term := range e.Args {
				total += c.sum(term)
			}
			return total
		}
	}
	return math.NaN()
}

func operate(x float64, operator token.Token, y float64) float64 {
	switch {
	case operator == token.ADD:
		return x + y
	case operator == token.SUB:
		return x - y
	case operator == token.MUL:
		return float64(x * y) // the conversion keeps it from being fused with a sum
	case operator == token.QUO && y != 0:
		return x / y
	}
	return math.NaN()
}

// sum adds up a range, passing over its text, or gives the value of any other term.
func (c *calculator) sum(term ast.Expr) (total float64) {
	span, ok := term.(*ast.BinaryExpr)
	if !ok || span.Op != token.OR {
		return c.evaluate(term)
	}
	first, last, ok := parseRange(fmt.Sprintf("%v:%v", span.X, span.Y)) // an identifier prints as its name
	if !ok {
		return math.NaN()
	}
	for row := first.row; row <= min(last.row, len(c.rows)-1) && c.steps > 0; row++ {
		c.steps--
		for column := first.column; column <= min(last.column, len(c.rows[row])-1); column++ {
			c.steps--
			if c.rows[row][column].kind != plainText {
				total += c.value(place{row, column})
			}
		}
	}
	if c.steps <= 0 {
		return math.NaN()
	}
	return total
}

func (c *calculator) value(p place) float64 {
	c.settle(p)
	switch stored := c.rows.at(p); {
	case stored == cell{}:
		return 0
	case stored.kind == number, stored.kind == result:
		return parseFloat(stored.text)
	}
	return math.NaN()
}

// parseFloat gives NaN for what is no number.
func parseFloat(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}
