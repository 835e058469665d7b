package mip

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

func parsed(text string, isMPS bool) (m *model, err error) {
	err = abort.Catch(source.File{}, func() { m = parse(text, isMPS) })
	return m, err
}

func read(text string) (kernel.Problem, error) { return Read(text, Options{MPS: IsMPS(text)}) }

func readExactly(text string) (kernel.Problem, error) {
	return Read(text, Options{MPS: IsMPS(text), Exact: true})
}

func answer(t *testing.T, p kernel.Problem) string {
	t.Helper()
	r, err := kernel.Solve(t.Context(), p, kernel.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != kernel.Optimal {
		return r.Status.String()
	}
	return r.Objective.String()
}

// lines lets a case stand on one line.
func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func (r Range) String() string {
	return strings.ReplaceAll(fmt.Sprintf("[%v,%v]", r.Min, r.Max), "<nil>", "")
}

// describe prints all that a model says.
func describe(m *model) string {
	sum := func(s Sum) (text string) {
		for _, term := range s.Terms {
			text += fmt.Sprintf("%s*%s ", term.Coefficient, m.variables[term.Variable].Name)
		}
		if s.Constant.Sign() != 0 {
			text += s.Constant.String() + " "
		}
		return text
	}
	text := map[bool]string{true: "max ", false: "min "}[m.maximize] + sum(m.objective)
	for _, row := range m.rows {
		text += fmt.Sprintf("; %s: %s%s ", row.Name, sum(row.Sum), row.Range)
	}
	text += ";"
	for _, v := range m.variables {
		text += fmt.Sprintf(" %s%s%s", v.Name, map[bool]string{true: "!"}[v.Integer], v.Range)
	}
	return text
}

const mpsHead = "NAME|ROWS| N o| L a|COLUMNS| x o 1 a 2|"

// textCase is a file, with | for each line break, and what is to come of it.
type textCase struct{ text, want string }

var spellings = []textCase{
	{"* Profits\u00a0are negated: as edited|ROWS| N o|COLUMNS| x o -1|ENDATA", "max 1*x ; x[0,]"},
	{"max|a|st|c: a <= 3|User Cuts|u: a <= 1|end", "max 1*a ; c: 1*a [,3] ; a[0,]"},
	{"max|o: bin + gen|General|gen|Binary|bin|End", "max 1*bin 1*gen ; bin![0,1] gen![0,]"},
	{"max|o: end + st|Binary|st|end|End", "max 1*end 1*st ; end![0,1] st![0,1]"},
	{mpsHead + "ENDATA|IMPORTANCES|x 2", "min 1*x ; a: 2*x [,0] ; x[0,]"},
	{"ROWS| N o|USERCUTS| L u|COLUMNS| x o 1 u 2|ENDATA", "min 1*x ; x[0,]"},
	{"min|x|bounds|x <= 3| x Free|end", "min 1*x ; x[,3]"},
	{"max|x|end", "max 1*x ; x[0,]"},
	{"MINIMISE -2x+.5e1y - - 3 e1|ST|END", "min -2*x 5*y 3*e1 ; x[0,] y[0,] e1[0,]"},
	{"max|o : 3 + x - 1 + 2 x \\ no + y|st|end", "max 3*x 2 ; x[0,]"},
	{"max|o: 0.1000000000000000000001 x|end", "max 0.1000000000000000000001*x ; x[0,]"},
	{"min|o:|s.t.|x < 1|- x => -2 c: x + 1 == 3|end", "min ; R1: 1*x [,1] ; R2: -1*x [-2,] ; c: 1*x 1 [3,3] ; x[0,]"},
	{
		"min|st|a: -1 <= x - y <= 4|b: 3 >= x|c: 0 >= -1|end",
		"min ; a: 1*x -1*y [-1,4] ; b: 1*x [,3] ; c: [-1,] ; x[0,] y[0,]",
	},
	{"min|st|1: x[1,2] + Größe <= +Inf|end", "min ; 1: 1*x[1,2] 1*Größe [,] ; x[1,2][0,] Größe[0,]"},
	{"min|x|bounds|x free|y>=-infinity|5>=z>=1|2=w|-1<=v|end", "min 1*x ; x[,] y[,] z[1,5] w[2,2] v[-1,]"},
	{"min|x + y|bounds|x <= 5|y = 0|bin|x y|end", "min 1*x 1*y ; x![0,1] y![0,0]"},
	{"min|bin|end", "min ;"},
	{
		"min| bin + 2 x|st|bin - x <= 1|bounds|bin <= 4|generals| bin| x|end",
		"min 1*bin 2*x ; R1: 1*bin -1*x [,1] ; bin![0,4] x![0,]",
	},
	{"min|x|lazy constraints|x >= 1|semi-continuous|sos|end\x1a", "min 1*x ; R1: 1*x [1,] ; x[0,]"},

	{mpsHead + "RHS| o 2.5 a 1D1|ENDATA", "min 1*x -2.5 ; a: 2*x [,10] ; x[0,]"},
	{mpsHead + "RHS|RHS a 3|BOUNDS|UP x -1|ENDATA", "min 1*x ; a: 2*x [,3] ; x[,-1]"},
	{mpsHead + "BOUNDS| LO b x -3| UI b x -1|ENDATA", "min 1*x ; a: 2*x [,0] ; x![-3,-1]"},
	{mpsHead + "BOUNDS| BV x 1|QUADOBJ|ENDATA", "min 1*x ; a: 2*x [,0] ; x![0,1]"},
	{mpsHead + "BOUNDS| MI b x| UP b x Infinity|ENDATA", "min 1*x ; a: 2*x [,0] ; x[,]"},
	{"OBJSENSE MAXIMIZE|OBJNAME| p|ROWS| N o| N p|COLUMNS| x o 1 p 2 $ note|ENDATA", "max 2*x ; o: 1*x [,] ; x[0,]"},
	{"*SENSE:Maximize|OBJSENSE|MIN|rows| n o|columns| x o 1|endata", "min 1*x ; x[0,]"},
	{
		"ROWS| N o|COLUMNS| m 'MARKER' 'INTORG'| x o 1| y o 1| m 'MARKER' 'INTEND'| z o 1|BOUNDS| LO b y 0|ENDATA",
		"min 1*x 1*y 1*z ; x![0,1] y![0,] z[0,]",
	},
	{
		"ROWS| L a| G b| E c| E d|COLUMNS|RHS| r a 5 b 5| r c 5 d 5|RANGES| r a -2 b -2| r c 2 d -2|ENDATA",
		"min ; a: [3,5] ; b: [5,7] ; c: [5,7] ; d: [3,5] ;",
	},
	{
		"ROWS| N  the cost| L  row 1|COLUMNS|    x 1       the cost           1.5   row 1                2" +
			"|RHS|              row 1                4|ENDATA",
		"min 1.5*x 1 ; row 1: 2*x 1 [,4] ; x 1[0,]",
	},
}

// Tabs for spaces keep the same text from the fast path.
func TestPlainTermsAreReadAsAnyOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Split("+ 2 x|- 0.50 y1|+3. x|+ .25 z[1]|-7 x|+ y1|+ 1e2 x|+ 1234567890123456789 x|+ 4|+ "+
		"1.2.3 x|+ 2 xé|+ 2 c :|+ 1 x*y|- 1 end|\\ + 1 x", "|")
	for range 2000 {
		text := "max\no: x"
		for range random.IntN(6) {
			text += []string{" ", "\n", " \n\n ", ""}[random.IntN(4)] + pieces[random.IntN(len(pieces))]
		}
		var got [2]string
		for i, space := range []string{" ", "\t"} {
			m, err := parsed(strings.ReplaceAll(text+"\nst\nc: x + 2 w <= 1\nend", " ", space), false)
			if fault, ok := errors.AsType[*source.Error](err); ok {
				got[i] = fmt.Sprint("error at ", fault.Line)
			} else {
				got[i] = fmt.Sprint(describe(m), m.variables[len(m.variables)-2].Line, m.rows[0].Line)
			}
		}
		if got[0] != got[1] {
			t.Fatalf("%q: %q", text, got)
		}
	}
}

func TestSpellings(t *testing.T) {
	for _, c := range spellings {
		text, want := c.text, c.want
		m, err := parsed(lines(text), IsMPS(lines(text)))
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := describe(m); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", text, got, want)
		}
	}
}

// refusals have the line at fault, and part of the message.
var refusals = []textCase{
	{"max|x + y|st|c: 2 x + y <= 1|d: x + 2 y <= 1|end", `2: the variable "x" is continuous, and its best`},
	{"max|x + y + z|st|x + y <= 1|y + z <= 1|x + z <= 1|end", `2: the variable "x" is continuous`},
	{"min|x|bounds|-inf <= x <= 1|gen|x|end", `2: the model is unbounded`},
	{"max|a + b|st|a - b <= 1|gen|a b|end", `2: the model is unbounded`},
	{"max|a + b|st|a + y <= 8.75|bounds|0.5 <= y <= 6.25|gen|a b|end", `2: the model is unbounded`},
	{"max|a + t|st|a - t <= 1|bin|a|end", `2: the model is unbounded`},
	{"min|x|st|2 x - 2 y = 1|gen|x y|end", `2: the integer variable "x" has no upper bound`},
	{"max|x|st|2 x - 3 y = 1|bounds|x <= 1e19|gen|x y|end", `2: the integer variable "x" needs bounds`},
	{"max|x + gen|Binary| x|gen|end", `5: "gen" is both a keyword and a variable`},
	{mpsHead + "ENDATA|notes|QUADOBJ| x x 2", `9: expected nothing after ENDATA`},
	{"max|o: x + [ 2 x * y ] / 2|end", `2: the quadratic term or product "[ 2 x * y" in the objective`},
	{"max|x|st|q: [ x ^ 2 ] <= 1|end", `4: the quadratic term or product "[ x ^ 2" in row "q"`},
	{"max|x|st|q: x*y <= 1|end", `4: the quadratic term or product "q: x*y <= 1"`},
	{"max|x|SOS|s1: S1:: x:1 y:2|end", `4: the SOS constraint "s1"`},
	{"max|x|semi-continuous| x|end", `4: the semi-continuous variable "x"`},
	{"max|x|st|i: b = 1 -> x <= 2|end", `4: the indicator constraint "i"`},
	{"max|x|General Constraints|g: x = MAX ( y , z )|end", `3: the section "General Constraints"`},
	{"max|x|min|y|end", `3: a second objective`},
	{"max|x|st|c: x <= 2 y|d: x >= 0|end", `4: expected the end of row "c"`},
	{"max|x|st|c: x <= 1,5|- x >= 0|end", `4: expected the end of row "c"`},
	{"max|x|st|c: x <= y|end", `4: expected a number on the right of row "c"`},
	{"max|x|st|c: x y <= 1|end", `4: expected +, -, <=, >= or = in row "c", but found "y <= 1"`},
	{"max|x|st|c: x −y <= 1|end", `4: expected +, -`},
	{"max|x|st|c: 1 <= x >= 0|end", `4: expected the end of row "c"`},
	{"max|x|st|c: x <= -inf|end", `4: row "c": no number can reach`},
	{"max|1.2.3 x|end", `2: "1.2.3" is not a number`},
	{"max|nan x|end", `2: the coefficient "nan"`},
	{"max|x|bounds|x <= 1,5|end", `4: expected the end of the bound of "x"`},
	{"max|x|bounds|x <= 1 y|end", `4: expected the end of the bound of "x"`},
	{"max|x + gen|bin|x|gen|end", `5: "gen" is both a keyword and a variable`},
	{"max|x|bin|x|", `4: the file is cut short`},
	{"max|x|end|min|y|end", `4: expected nothing after End`},
	{"max: 3 x + 2 y;", `1: expected Minimize or Maximize`},
	{mpsHead + "RHS", `7: the file is cut short`},
	{mpsHead + " x b 1|ENDATA", `7: row "b" is not declared`},
	{mpsHead + " x a 1|ENDATA", `7: column "x" has a second entry`},
	{mpsHead + " y a 1| x a 1|ENDATA", `8: the entries of column "x" must be together`},
	{mpsHead + " y a 1,5|ENDATA", `7: row "a": "1,5" is not a number`},
	{mpsHead + " y a inf|ENDATA", `7: column "y" has an infinite coefficient`},
	{mpsHead + " S1 s 'MARKER' 'SOSORG'|ENDATA", `7: the SOS constraint "s"`},
	{mpsHead + "RHS| r a 1| s o 1|ENDATA", `9: RHS has a second vector`},
	{mpsHead + "RHS| r a 1| r a 2|ENDATA", `9: row "a" has a second entry in RHS`},
	{mpsHead + "BOUNDS| SC b x 4|ENDATA", `8: the semi-continuous variable "x"`},
	{mpsHead + "BOUNDS| UP b y 4|ENDATA", `8: the bound "UP b y 4" is for no column`},
	{mpsHead + "BOUNDS| UP b x|ENDATA", `8: the bound "UP b x" is for no column`},
	{mpsHead + "QUADOBJ| x x 2|ENDATA", `8: the quadratic term "x x 2"`},
	{mpsHead + "QCMATRIX a| x x 2|ENDATA", `8: the quadratic term "x x 2"`},
	{mpsHead + "SOS| S1 SOS s 1|ENDATA", `8: the SOS constraint "S1 SOS s 1"`},
	{mpsHead + "INDICATORS| IF a x 1|ENDATA", `8: the indicator constraint "IF a x 1"`},
	{mpsHead + "ENDATA|NAME again", `8: expected nothing after ENDATA`},
	{"ROWS| N o| L o|ENDATA", `3: row "o" was already declared on line 2`},
	{"OBJSENSE| UP|ROWS|ENDATA", `2: expected one MAX or MIN`},
	{"max|c|st|a - 1e900 x = 0|b - 1e900 a = 0|c - b = 0|bin|x|end", `5: substituting the variables of row "R2"`},
}

func TestRefusalsSayWhereAndWhy(t *testing.T) {
	for _, c := range refusals {
		text, want := c.text, c.want
		_, err := read(lines(text))
		if fault, ok := errors.AsType[*source.Error](err); !ok ||
			!strings.HasPrefix(fmt.Sprint(fault.Line, ": ", fault.Err), want) {
			t.Errorf("%s:\ngot  %#v\nwant %s", text, err, want)
		}
	}
}

// These are model.mod as PuLP 2.6, GLPK 5.0, CBC 2.10 and HiGHS wrote it. Its optimum is 12.55, of
// which 4.5 is a constant; some writers lose that or the sense.
func TestWhatOtherProgramsWrite(t *testing.T) {
	for file, want := range map[string]string{
		"glpk.lp": "12.55", "highs.lp": "12.55", "highs.mps": "12.55", "pyomo.lp": "12.55", "pulp.lp": "8.05",
		"pulp.mps":       "8.05",
		"glpk-fixed.mps": "3.35", "glpk-free.mps": "3.35", "cbc.lp": "3.35", "cbc.mps": "7.85",
	} {
		text, err := os.ReadFile(filepath.Join("testdata", file))
		if err != nil {
			t.Fatal(err)
		}
		if isLP := strings.HasSuffix(file, ".lp"); IsLP(string(text)) != isLP || IsMPS(string(text)) == isLP {
			t.Errorf("%s is not recognised", file)
		}
		if p, err := read(string(text)); err != nil {
			t.Errorf("%s: %v", file, err)
		} else if got := answer(t, p); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestTablesAreNotTakenForModels(t *testing.T) {
	for _, text := range []string{
		"Maximize profit|class,item,profit|a,b,-1", "min\tmax\tvalue|1\t-2\t3|", "max|5 5 2|10 10",
		"* note|name,value|a,1", "",
	} {
		if head := lines(text); IsLP(head) || IsMPS(head) {
			t.Errorf("%q", text)
		}
	}
}

func TestMIPLIB(t *testing.T) {
	published := map[string]string{"p0033": "3089", "lseu": "1120", "p0201": "7615", "p0548": "8691"}
	if testing.Short() {
		published = map[string]string{"p0033": "3089"}
	}
	for name, want := range published {
		text, err := os.ReadFile("/usr/share/coin/Data/Sample/" + name + ".mps")
		if err != nil {
			t.Skip("needs Debian's coinor-libcoinutils-dev")
		}
		if p, err := read(string(text)); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := answer(t, p); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func FuzzLP(f *testing.F) {
	for seed := range uint64(12) {
		f.Add(newSample(seed).lp())
		f.Add(newMixed(seed).lp())
	}
	fuzzReader(f, false)
}

func FuzzMPS(f *testing.F) {
	for seed := range uint64(12) {
		f.Add(newSample(seed).mps())
		if p, err := read(newMixed(seed).lp()); err == nil {
			f.Add(written(p, asMPS))
		}
	}
	fuzzReader(f, true)
}

// fuzzReader asks that whatever is accepted be valid, have answers that solve it, and be accepted again once written.
func fuzzReader(f *testing.F, isMPS bool) {
	for _, c := range slices.Concat(spellings, refusals, optima) {
		if IsMPS(lines(c.text)) == isMPS {
			f.Add(lines(c.text))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		IsLP(text)
		p, err := Read(text, Options{MPS: isMPS})
		if err != nil {
			if _, placed := errors.AsType[*source.Error](err); !placed {
				t.Fatal(err)
			}
			return
		}
		mapping := p.Origin.(*Mapping)
		mapping.Values(nil)
		r, err := kernel.Solve(t.Context(), p, kernel.Options{Workers: 1, NodeLimit: 20, TimeLimit: time.Second})
		if err == nil {
			_, _ = mapping.Evaluate(p, mapping.Values(TakenOf(r.Choice, r.Taken)))
		} else if strings.Contains(err.Error(), "internal") { // the answer is no solution of the model
			t.Fatal(err)
		}
		p.Origin = nil
		for _, write := range []writing{asLP, asMPS} {
			if _, err := read(written(p, write)); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	p := kernel.Problem{
		Dimensions: []kernel.Dimension{kernel.AtMost("", 1e6), kernel.AtMost("", 1e6)},
		Classes:    make([]kernel.Class, 10_000),
	}
	for i := range p.Classes {
		for j := range 5 {
			p.Classes[i].Items = append(p.Classes[i].Items,
				kernel.NewItem("", float64(i*j)/100, float64(i+j), float64(i%97+1)))
		}
	}
	for name, text := range map[string]string{"LP": written(p, asLP), "MPS": written(p, asMPS)} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := read(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
