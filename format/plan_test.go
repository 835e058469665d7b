package format_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// checkPlan saves a result in both kinds of table, reads it back, and returns the CSV.
func checkPlan(
	t *testing.T, p kernel.Problem, r kernel.Result, options format.Options, formats ...format.Format,
) (text string) {
	t.Helper()
	for _, f := range formats {
		var out bytes.Buffer
		if err := format.WritePlan(&out, f, p, r); err != nil {
			t.Fatal(err)
		}
		text = out.String()
		got, err := format.ReadSolutions(&out, "plan", p, options)
		if err != nil || !slices.Equal(got[0].Choice, r.Choice) || !reflect.DeepEqual(got[0].Taken, r.Taken) {
			t.Errorf("%s: %+v, %v, want %v %v from %.300q", f, got, err, r.Choice, r.Taken, text)
		}
	}
	return text
}

func TestAPlanHasTheRowsWholeAndReadsBack(t *testing.T) {
	for _, c := range []struct {
		text    string
		options format.Options
		want    string
	}{
		{
			"class,item,value,note\na,x,1,\n,y,2,=2+2\nb,z,-1,\nb,@none,,\n", format.Options{},
			"class,item,value,note,index\na,y,2,'=2+2,1\nb,@none,,,-1\n",
		},
		{"class,item,cost\na,do,30\na,@none,10\n", format.Options{}, "class,item,cost,index\na,@none,10,1\n"},
		{
			"Slot;Who;Pts;index\n\xe9;007;-0,5;7\n\xe9;8;-1;9\n",
			format.Options{Encoding: "cp1252", Table: format.Table{Class: "slot", Item: "who", Maximize: "pts"}},
			"Slot;Who;Pts;index;plan index\né;007;-0,5;7;0\n",
		},
		{"class,value\na,1\na,$2\n", format.Options{}, "class,value,item,index\na,$2,i2,1\n"},
		{"title,value\nx,-1\nx,2\ny,-3\n", format.Options{}, "title,value,item,index\nx,2,x,1\n"},
		{
			"item,value,count\nx,1,3\ny,-1,2\n", format.Options{Table: format.Table{Copies: "count"}},
			"item,value,count,index,plan count\nx,1,3,0,3\n",
		},
		{"item,value\nx,-1\n", format.Options{Copies: 2}, "item,value,index,count\n"},
		{
			`{"classes":[{"name":"a","items":[{"value":1}]},{"name":"a","take":2,"items":[{"value":1,"copies":2}]}]}`,
			format.Options{}, "class,item,index,count\na,i1,0,1\na#2,i1,0,2\n",
		},
	} {
		for _, keep := range []bool{false, true} {
			c.options.KeepRows = keep
			p := readOne(t, c.text, c.options)
			r, err := kernel.Solve(t.Context(), p, kernel.Options{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			if got := checkPlan(t, p, r, c.options, format.XLSX, format.CSV); keep && got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		}
	}
}

func TestPlansOfTheFirstReleaseAndEditedOnes(t *testing.T) {
	options := format.Options{Table: format.Table{Class: "slot"}}
	p := readOne(t, "slot,name,value\na,x,1\na,y,2\nb,z,4\n", options)
	for text, want := range map[string]string{
		"class,item,index\na,i2,1\nb,i1,0\n":        "",
		"slot,name,value,index\nB,Z,,\na,y,1,0.0\n": "",
		"slot,name\na,x\na,y\n": `plan:3: the class "a" is listed twice, ` +
			`but can give only one item`,
		"slot,name\na,w\n": `plan:2: class "a" has no item "w"`,
	} {
		got, err := format.ReadSolutions(strings.NewReader(text), "plan", p, options)
		if err != nil && err.Error() != want ||
			err == nil && (want != "" || !slices.Equal(got[0].Choice, []int{1, 0})) {
			t.Errorf("%q gave %+v, %v", text, got, err)
		}
	}
}

func TestAWorkbookThatLibreOfficeSaved(t *testing.T) {
	var said []string
	say := func(line string) { said = append(said, line) }
	p, err := format.ReadProblem("testdata/libreoffice.xlsx",
		format.Options{Warn: say, Understood: say, Max: []format.Limit{{Name: "discount", Value: kernel.Int(30)}}})
	if err != nil {
		t.Fatal(err)
	}
	// The sheet shows these values rounded, computes the weights and the limit, and merges the classes.
	if got := optimum(t, p); got != "12.504" || p.Classes[1].Items[0].Name != "007" ||
		format.ObjectiveName(p) != "Value" {
		t.Errorf("the optimum is %s, of %+v", got, p)
	}
	for _, want := range []string{
		`only "Gear" is read`, "its limit of 30 is 3000%",
		`sheet "Gear", 2 classes by "Class", 4 rows; maximise "Value"; "Weight (kg)" at most 6.3`,
		`left out: 1 column ("Bought"), 1 total (line 8 "Total")`,
	} {
		if !strings.Contains(strings.Join(said, "\n"), want) {
			t.Errorf("%s is not in %q", want, said)
		}
	}
	if p, err := format.ReadProblem("testdata/libreoffice.xlsx",
		format.Options{Table: format.Table{Sheet: "old"}}); err != nil || optimum(t, p) != "2" {
		t.Errorf("the other sheet gave %+v, %v", p, err)
	}
}

// Whatever is read as a table is valid, and a plan of its first items reads back.
func FuzzTable(f *testing.F) {
	for _, text := range []string{
		stock, "class;item;cost;kg (g)\na;x;1,5 €;2 g\n;y;inf;3\na;@none;4;\n#b;z;1;1\nTotal;;5,5;5\n@min;;;1",
		"| name | value |\n|---|---|\n| \"x\" | 1 |\n| y | n/a |\n| x | 1 |\nSource: none",
		"value kg\n1 2\n3 4\n@max 5\n",
	} {
		f.Add(text, uint8(0))
		f.Add(text, uint8(15))
	}
	f.Add("class,item,value,t,note\na/b,x,1,0:30,y\nb,y,2,1:00,\n\"['a', 'c']\",z,3,0,b:y|x\n@max,,,2:00,\n", uint8(48))
	f.Add("name,value,kg\na,1,2\n\nSOLD\nyear,2024,2025\nb,3,4\n", uint8(1))
	f.Fuzz(func(t *testing.T, text string, flags uint8) { checkTable(t, text, flags) })
}

// Changing bytes seldom makes a table that reads, so these are put together from awkward cells.
func TestRandomTables(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(1, 2)), 0
	pick := func(words string) string { list := strings.Split(words, "|"); return list[random.IntN(len(list))] }
	for range 4000 {
		header := strings.Fields(
			pick("class item value kg|item cost|value class note|class name value index|note kg value|kg class " +
				"item cost count"))
		separator := pick(",|;|\t")
		text := strings.Join(header, separator)
		for range 1 + random.IntN(7) {
			row := make([]string, len(header))
			for at, column := range header {
				row[at] = pick("a|a|b|c")
				if slices.Contains([]string{"value", "cost", "kg"}, column) {
					row[at] = pick("0|1|1|2|3")
				}
				if random.IntN(7) == 0 {
					row[at] = pick("||||A|@none|'@none|@max|@min|Total|Limit|#a|#1|'#|inf|-inf|n/a|-|---|$2|" +
						"1.700|0.5|\"1,5\"|2 g|\"x\ny\"|=1|'|i1|item|class|é|\xe9|see: a b")
				}
			}
			text += "\n" + strings.Join(row[:len(row)-random.IntN(20)/19], separator)
		}
		accepted += checkTable(t, text, uint8(random.IntN(16)))
		if random.IntN(4) == 0 {
			checkTable(t, strings.ReplaceAll(text, "b", "b/a"), uint8(16|random.IntN(64)))
		}
	}
	if accepted < 1000 {
		t.Errorf("only %d tables were read", accepted)
	}
}

func checkTable(t *testing.T, text string, flags uint8) (accepted int) {
	o := format.Options{
		Format: format.CSV, KeepRows: true, Table: format.Table{SkipIncomplete: flags&1 != 0},
		Understood: func(string) {},
	}
	if flags&2 != 0 {
		o.Table.Totals = format.TotalsSkip
	}
	if flags&4 != 0 {
		o.Per = []format.Per{{Column: "item", Range: between(0, 9)}}
	}
	if flags&8 != 0 {
		o.Table.Case = format.CaseSensitive
	}
	if flags&16 != 0 {
		o.Table.Tags = []string{"class"}
	}
	if flags&32 != 0 {
		o.Table.Needs = "note"
	}
	problems, _ := read(text, o)
	for _, p := range problems {
		choice := make([]int, len(p.Classes))
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		r := kernel.Result{Choice: choice}
		_, err := kernel.Check(p, choice)
		if p.TakesSeveral() {
			r, err = kernel.Solve(t.Context(), p, kernel.Options{Workers: 1, NodeLimit: 100})
		}
		if err == nil && (r.Choice != nil || r.Taken != nil) {
			checkPlan(t, p, r, o, format.CSV)
		}
	}
	return len(problems)
}

func TestAPlanIsNotTakenForAnotherKindOfFile(t *testing.T) {
	for _, first := range []string{"{a}", "[ {", "a\x00b", "PAR1", "%PDF"} {
		options := format.Options{Format: format.CSV, KeepRows: true}
		p := readOne(t, "a title\n"+first+",item,value\nq,x,1\n", options)
		checkPlan(t, p, kernel.Result{Choice: []int{0}}, options, format.CSV)
	}
}
