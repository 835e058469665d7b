package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// read returns a table, and what was said of it. Rows may be parted by " / ".
func read(text string, o Options) (t *Table, said string, err error) {
	h := FindHeader(strings.ReplaceAll(text, " / ", "\n"), o)
	if h == nil {
		return nil, "", fmt.Errorf("no header")
	}
	file := source.File{Name: "in", Warn: func(message string) { said += message + "\n" }}
	err = abort.Catch(file, func() { t = Read(file, h, o) })
	if err == nil {
		said += strings.Join(t.LeftOut, "\n")
	}
	return t, said, err
}

// spell gives a problem as in "max kg:..3 | a x=5[2] y=1[1] | b? z=4[1]".
func spell(p kernel.Problem) string {
	text := map[bool]string{false: "max", true: "min"}[p.Minimize]
	for _, d := range p.Dimensions {
		text += fmt.Sprintf(" %s:%v..%v", d.Name, d.Min, d.Max)
	}
	for _, class := range p.Classes {
		text += " | " + class.Name + map[bool]string{true: "?"}[class.Optional]
		for _, item := range class.Items {
			text += strings.TrimSuffix(fmt.Sprint(" ", item.Name, "=", item.Value, item.Weights), "[]")
		}
	}
	return strings.NewReplacer("<nil>", "", " [", "[", " |", " |", "  ", " ").Replace(text)
}

// example is a table and the problem in it, with something that must be said; or else its fault.
type example struct {
	text              string
	o                 Options
	want, said, fault string
}

func check(t *testing.T, examples map[string]example) {
	t.Helper()
	for name, e := range examples {
		table, said, err := read(e.text, e.o)
		switch {
		case e.fault != "" && (err == nil || !strings.Contains(err.Error(), e.fault)):
			t.Errorf("%s: the fault is %v, want %s", name, err, e.fault)
		case e.fault != "":
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case e.want != "" && strings.Join(strings.Fields(spell(table.Problem)), " ") != e.want ||
			!strings.Contains(said, e.said) || e.said == "" && said != "":
			t.Errorf("%s:\n got %s\nwant %s\nsaid %q, want %q", name, spell(table.Problem), e.want, said, e.said)
		}
	}
}

func TestHeadersAndSeparators(t *testing.T) {
	const want = "max kg:.. | a x=3[1] y=5[2]"
	check(t, map[string]example{
		"caret":  {text: "class^item^value^kg / a^x^3^1 / a^y^5^2", want: want},
		"spaces": {text: "class  item value kg / a      x    3     1  / a \"y\" 5 2", want: want},
		"Markdown": {
			text: "| class | item | value | kg | / |:---|---|--:|---| / | a | x | 3 | 1 | / | a | y | 5 | 2 |",
			want: want,
		},
		"NumPy": {text: "# class,item,value,kg / a,x,3,1 / a,y,5,2", want: want},
		"titles": {
			text: "Best value by class / Class,Economy / # class, value and so on /  / class,item,value,kg / " +
				"a,x,3,1 / class,item,value,kg / a,y,5,2", want: want,
		},
		"name": {text: "class,name,value,kg / a,x,3,1 / a,y,5,2", want: want},
		"inches": {
			text: `class,item,value / a,5" disk,1 / a,"Big" Mac,2 / a,"x ""y""",3`,
			want: `max | a 5" disk=1 "Big" Mac=2 x "y"=3`,
		},
		"units": {
			text: "Class,Profit [EUR],Size (MB) / a,1,2", o: Options{Max: []string{"size"}},
			want: "max Size (MB):.. | a =1[2]",
		},
		"old value": {text: "class,value,Value (old) / a,1,x", want: "max | a =1", said: `"Value (old)"`},
		"cost capped": {
			text: "class,Profit ($),cost / a,1,2", o: Options{Max: []string{"cost"}}, want: "max cost:.. | a =1[2]",
		},
		"only cost": {
			text: "name,points,cost / a,1,2", o: Options{Max: []string{"cost"}}, said: "also taken as the objective",
		},

		"open quote": {text: "class,value / \"a,1 / b,2 / \"c\",3", fault: "in:2: a quote is left open"},
		"two of a unit": {
			text: "class,value,Fat (g),Fat (%) / a,1,2,3", o: Options{Max: []string{"fat"}},
			fault: `"Fat (g)", "Fat (%)"`,
		},
		"column each item": {text: "layer,fp16,int8 / conv1,0,0.1", fault: "reshape it to a row for each item"},
		"transposed":       {text: "item,a,b,c / value,1,2,3 / kg,4,5,6", fault: "a row for each item"},
		"limits above":     {text: "@max,,3 / class,value,kg / a,1,2", fault: "in:1: the limits are above the header"},
		"sorted header":    {text: "a,1,2 / class,value,kg / d,1,2", fault: "move the header to the top"},
		"wide":             {text: "class,value" + strings.Repeat(",w", 199_998) + " / a,1", fault: "200000 columns"},
		"missing class":    {text: "layer,value / a,1", o: Options{Class: "group"}, fault: `no column "group"`},
	})
}

func TestOnlyNeededColumnsHoldNumbers(t *testing.T) {
	check(t, map[string]example{
		"notes": {
			text: "class,value,note,year,v / a,1,2% milk,2020,\"1,5\" / a,2.5,,,\"2,5\"", want: "max | a =1 =2.5",
			said: `3 columns ("note", "year", "v")`,
		},
		"doubtful": {text: "class;value;code / a;1;1.700", want: "max | a =1", said: `"code"`},
		"twice":    {text: "class,value,w,w / a,1,2,3", want: "max | a =1", said: "2 columns"},
		"needed": {
			text: "class,value,w / a,1,x / a,2,3", o: Options{Needed: []string{"w"}},
			fault: "Options.Table.SkipIncomplete",
		},
		"ignored": {
			text: "class,value,w / a,1,2", o: Options{Ignore: []string{"w"}, Max: []string{"w"}},
			fault: "Options.Table.Ignore names it",
		},
		"shifted": {
			text: "class,value,kg,note / a,1,2, / a,1,200,3, / @max,,5,", fault: "in:3: the row has 5 cells",
		},
		"cell short": {text: "class,value,kg,year / a,1,2,2020 / a,2,2021 / @max,,5,", said: "line 3 has fewer cells"},
	})
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	kg := Options{Max: []string{"w"}}
	check(t, map[string]example{
		"money": {
			text: `class,cost / a,"$1,200.50" / a,($3) / a,-$2 / a,$ - / a,4`, want: "min | a =1200.5 =-3 =-2 =0 =4",
		},
		"euros": {text: "class;cost / a;1.200,5 € / a;2 EUR", want: "min | a =1200.5 =2"},
		"units": {
			text: "class,value,w / a,1,14 g / a,1,2grams / a,1,0 / @max,,20 g",
			want: "max w:..20 | a =1[14] =1[2] =1[0]",
		},
		"unit in header": {text: "class,value,weight_kg / a,1,14 / @max,,20 kg", want: "max weight_kg:..20 | a =1[14]"},
		"hourly":         {text: "class,cost / a,$0.096 hourly / a,$1.008 hourly", want: "min | a =0.096 =1.008"},
		"kept as text":   {text: `class,value / a,'12 / a,="13" / a,１４`, want: "max | a =12 =13 =14"},
		"three decimals": {text: "class,value / a,1.125 / a,250", want: "max | a =1.125 =250"},
		"shown by other": {
			text: "class\tvalue\tw / a\t0.5\t1.125 / a\t1\t2", o: kg, want: "max w:.. | a =0.5[1.125] =1[2]",
		},
		"calories": {
			text: `class,value / a,"1,050" / a,930`, want: "max | a =1050 =930", said: "read as thousands",
		},
		"settled": {text: "class\tvalue / a\t900 / a\t1.700", o: Options{Mark: ','}, want: "max | a =900 =1700"},

		"tabs": {
			text:  "class\tvalue / a\t900 / a\t1.725",
			fault: "in:3: column \"value\": \"1.725\" could have decimals or thousands",
		},
		"commas":       {text: "class,value / a,900 / a,1.700", fault: "Options.Decimal"},
		"despite 0.5":  {text: "class|value|w / a|0.5|900 / a|1|1.700", o: kg, fault: "Options.Decimal"},
		"in the limit": {text: "class\tvalue\tw / a\t1\t900 / @max\t\t1.250", fault: "in:3"},
		"mixed": {
			text: "class,value,w / a,1,500 g / a,1,2 kg", o: kg, fault: `the units "g" and "kg" are mixed`,
		},
		"mixed money":  {text: "class,cost / a,$5 / a,€4", fault: `"$" and "€"`},
		"mixed limit":  {text: "class,value,w / a,1,500 g / @max,,2 kg", fault: `"g" and "kg"`},
		"mixed header": {text: "class,value,w (kg) / a,1,500 g", o: kg, fault: `the unit "kg", but "500 g" has "g"`},
		"one with k":   {text: "class,value / a,900 / a,2k", fault: `"2k" has the unit "k", but "900" has none`},
		"per cent":     {text: "class,value / a,5% / a,0.07", fault: "has none"},
		"fraction":     {text: "class,value / a,1/2", fault: "is not a number"},
		"bits":         {text: "class,value / a,1 MB / a,8 Mb", fault: "are mixed"},
	})
}

func TestLimitRows(t *testing.T) {
	const top = "class,item,value,kg,note / a,x,3,1,light / a,y,5,2, / "
	const want = "max kg:..4 | a x=3[1] y=5[2]"
	check(t, map[string]example{
		"named":          {text: top + "@max,the bag,,4,", want: want, said: `"note"`},
		"notes left off": {text: top + "@max,,,4", want: want, said: `"note"`},
		"note": {
			text: top + "@max,,-,4,airline rule", want: want,
			said: `"airline rule" in column "note" is taken as a note`,
		},
		"open": {text: top + "@max,,inf,4, / @min,,,-inf,", want: want, said: `"note"`},

		"short":           {text: top + "@max,,4", fault: "line 4 has 3 cells"},
		"note at the end": {text: top + "@max,,,4,,airline rule", fault: "remove any note"},
		"short of one":    {text: "class,value,a,b / x,1,2,3 / @max,,4", fault: "give it a cell for each column"},
		"under the item":  {text: top + "@max,4,,,", fault: `column "item" does not hold numbers`},
		"counted note":    {text: top + "@max,,,4,2 bags", fault: "clear the cell if it is a note"},
		"words":           {text: top + "@max,,,about 4,", fault: "leave only the number"},
		"Limit":           {text: top + "Limit,,,4,", o: Options{SkipIncomplete: true}, fault: "call it @max"},
		"Weight limit": {
			text: "name,value,kg / a,1,2 / Weight limit,,4", o: Options{SkipIncomplete: true}, fault: "call it @max",
		},
		"Capacity of 0": {text: "class,value,kg / a,1,2 / Capacity,0,4", fault: "call it @max"},
	})
}

func TestRowsThatAreNoItems(t *testing.T) {
	const top = "class,item,cost,cpu / web,s,10,2 / web,l,30,8 / db,s,20,4 / db,l,50,16 / "
	const want = "min cpu:.. | web s=10[2] l=30[8] | db s=20[4] l=50[16]"
	skip, cpu := Options{SkipTotals: true}, Options{Max: []string{"cpu"}}
	check(t, map[string]example{
		"Total":      {text: top + "Total,,110,30", want: want, said: `1 total (line 6 "Total")`},
		"no name":    {text: top + ",,110,30", want: want, said: "1 total"},
		"any name":   {text: top + "Alles,,110,30", want: want, said: "1 total"},
		"as an item": {text: top + ",Grand total:,110,30", want: want, said: "1 total"},
		"one sum":    {text: top + "TOTAL,all,110,7.5", o: cpu, want: want, said: "1 total"},
		"skipped":    {text: top + "Alles,drin,110,30", o: skip, want: want, said: "1 total"},
		"at the top": {text: "class,cost / Total,30 / a,10 / a,20", want: "min | a =10 =20", said: "1 total"},
		"rounded": {
			text: "class,cost / a,3.33 / a,3.33 / b,3.33 / Total,10.00", want: "min | a =3.33 =3.33 | b =3.33",
			said: "1 total",
		},
		"subtotals": {
			text: "class,cost / a,1 / a,2 / a Total,3 / b,4 / b Total,4 / Grand Total,7", want: "min | a =1 =2 | b =4",
			said: "3 totals",
		},
		"kept": {
			text: "class,cost / a,1 / a,2 / Total,3", o: Options{KeepTotals: true}, want: "min | a =1 =2 | Total =3",
		},
		"a cereal": {
			text: "name,value / Kix,1 / Life,2 / Total Corn Flakes,4",
			want: "max | Kix? Kix=1 | Life? Life=2 | Total Corn Flakes? Total Corn Flakes=4",
		},
		"sizes 1, 2, 3": {text: "class,cost,w / a,1,10 / a,2,20 / a,3,30", want: "min w:.. | a =1[10] =2[20] =3[30]"},
		"doubling":      {text: "name,value / a,1 / b,2 / c,4 / d,8 / e,16 / f,32 / g,64 / h,128 / i,256 / j,512"},
		"by chance": {
			text: "class,cost / a,1 / b,1 / c,2", want: "min | a =1 | b =1 | c =2", said: "is taken as an item",
		},
		"both": {
			text: "class,item,cost / a,x,1 / a,y,2 / a,both,3 / b,x,2 / b,y,2 / b,both,4",
			said: "if they are subtotals",
		},

		"named both": {
			text: top + "Alles,drin,110,30", fault: `in:6: the row of "Alles" "drin" is the sum of the other rows`,
		},
		"in a class": {text: top + "db,Alles,110,30", fault: "Options.Table.Totals = TotalsSkip"},
		"sorted": {
			text: "class,cost,w / db,2,1 / db,3,1 / Overall,9,4 / web,4,2", fault: `"Overall" is the sum`,
		},
		"one column": {text: top + "Alles,drin,110,7.5", o: cpu, fault: "is the sum"},
		"called sum": {
			text:  "class,item,cost / a,x,1 / a,y,2 / a,sum,3 / b,x,2 / b,y,2 / b,sum,4",
			fault: "every class has such a row",
		},
		"stale":   {text: top + "Total,,100,28", fault: "is not the sum"},
		"average": {text: "class,cost / a,1 / a,4 / Average,2.5", fault: "Options.Table.Totals"},
		"any subtotals": {
			text:  "class,cost / a,1 / a,2 / a Ergebnis,3 / b,4 / b,5 / b Ergebnis,9",
			fault: "every class has such a row",
		},

		"comment": {
			text: top + "#gpu,a,1,1 / // gpu,b,1,1 / # it's \"out, for now", want: want, said: "2 rows commented out",
		},
		"merged item": {
			text: "class,item,cost / a,x,1 / ,#y,2 / ,z,3", want: "min | a x=1 z=3", said: "1 row commented out",
		},
		"all hashes":   {text: "class,cost / #1,1 / #f00,2", want: "min | #1 =1 | #f00 =2"},
		"number out":   {text: "class,cost / 1,1 / #2,2", want: "min | 1 =1", said: "commented out"},
		"hash or name": {text: "name,value / soup,1 / #1 combo,2", fault: "write '#1 combo for a name"},
		"footnote":     {text: top + " / Source: the price list", said: "1 note"},
		"units row":    {text: "class,cost / ,EUR / a,1", want: "min | a =1", said: "1 note"},
	})
}

func TestRowsWithoutNumbers(t *testing.T) {
	skip := Options{SkipIncomplete: true}
	check(t, map[string]example{
		"priced none": {
			text: "class,item,cost,h / a,do,30,5 / a,@None,100, / b,do,1,1 / b,@none,0,-",
			want: "min h:.. | a do=30[5] @none=100[0] | b? do=1[1]",
		},
		"none by name": {text: "class,name,cost / a,do,30 / a,@None,", want: "min | a? do=30"},
		"never": {
			text: "class,cost / a,1 / a,Inf / b,∞", want: "min | a =1 | b", said: "2 rows that can never be taken",
		},
		"never gains": {text: "class,profit / a,1 / a,-inf", want: "max | a =1", said: "never"},
		"never fits":  {text: "class,value,w / a,1,1 / a,9,inf / @max,,5", want: "max w:..5 | a =1[1]", said: "never"},
		"skipped": {
			text: "class,cost / a,1 / a,n/a / a, / b,?", o: skip, want: "min | a =1 | b",
			said: `3 incomplete rows (line 3 "a", line 4 "a", line 5 "b")`,
		},
		"all listed": {text: "class,cost / a,1" + strings.Repeat(" / a,n/a", 14), o: skip, said: "13, 14, 15, 16"},

		"boundless": {text: "class,profit / a,1 / a,inf", fault: "is not a finite number"},
		"n/a": {
			text: "class,cost / a,1 / a,n/a",
			fault: `in:3: column "cost": "n/a" is not a number; write a number, ` +
				`or leave such rows out with Options.Table.SkipIncomplete`,
		},
		"cut short": {text: "class,item,cost / a,x,1 / b", fault: `in:3: column "cost" is empty`},
		"none left": {text: "name,cost / a,inf", fault: "no items"},
	})
}

func TestClasses(t *testing.T) {
	check(t, map[string]example{
		"apart": {
			text: "class,value / a,1 / b,20 / c,300 / b,4 / a,5 / c,6 / a,7",
			want: "max | a =1 =5 =7 | b =20 =4 | c =300 =6",
		},
		"merged":   {text: "class,value / a,1 / ,2 / b,4 /  / ,8", want: "max | a =1 =2 | b =4 =8"},
		"headings": {text: "class,item,value / a,, / ,x,1 / ,y,2 / b,, / ,z,4", want: "max | a x=1 y=2 | b z=4"},
		"twice":    {text: "class,item,value / a,x,1 / b,x,4 / a,x,2", said: `lines 2 and 4 are both called "a" "x"`},
		"stop":     {text: "class,value / a,1 / a.,2", said: "taken as two classes"},
		"no class": {
			text: "id,title,value / 7,x,1 / 8,,2", want: "max id:.. | x? x=1[7] | line 3? line 3=2[8]",
			o: Options{Item: "title"},
		},
		"not ours": {
			text: "name,class,value / x,mage,1", o: Options{Ignore: []string{"class"}}, want: "max | x? x=1",
			said: `"class"`,
		},
		"suggested": {text: "layer,cost / a,1 / a,2 / b,4 / b,9", said: `add Options.Table.Class = "layer"`},

		"a gap":           {text: "class,value / a,1 / a,2 / ,4 / b,9", fault: "in:4: the row has no class"},
		"first":           {text: "class,value / ,1 / a,2", fault: "in:2: the row has no class"},
		"under a comment": {text: "class,value / a,1 / #b,2 / ,4", fault: "in:4: the row has no class"},
		"unnamed":         {text: "class,item,value / a,x,1 / a,,2", fault: "names no item"},
		"half a copy":     {text: "item,value,n / x,1,1.5", o: Options{Copies: "n"}, fault: "not a number of copies"},
	})
}

func TestErrorCells(t *testing.T) {
	const top = "class,item,value,club,note / a,x,1,north,#N/A / a,y,2,south, / "
	club := Options{Labels: []string{"club"}}
	check(t, map[string]example{
		"unused": {text: top + "b,z,4,#REF!,", want: "max | a x=1 y=2 | b z=4", said: "2 columns"},
		"skipped": {
			text: top + "#N/A,z,4,,", o: Options{SkipIncomplete: true}, want: "max | a x=1 y=2", said: "line 4",
		},
		"a total": {text: top + "Total,,#UNSAVED!,,", want: "max | a x=1 y=2", said: "1 total"},

		"class":     {text: top + "#SPILL!,z,4,,", fault: `in:4: column "class" has the error #SPILL!`},
		"item":      {text: top + "b,#WERT!,4,,", fault: `column "item" has the error`},
		"value":     {text: top + "b,z,Err:502,,", fault: `column "value" has the error`},
		"label":     {text: top + "b,z,4,#N/A,", o: club, fault: `column "club" has the error`},
		"unsaved":   {text: top + "b,z,#UNSAVED!,,", o: Options{SkipIncomplete: true}, fault: "no saved result"},
		"its limit": {text: top + "@max,,,,#UNSAVED!", fault: "in:4: column \"note\": the limit is a formula"},
	})
}

func TestTimesAreSeconds(t *testing.T) {
	check(t, map[string]example{
		"hours": {
			text: "class,cost,t / a,0:15,25:00 / a,0,-1:00 / @max,,4:00",
			want: "min t:..14400 | a =900[90000] =0[-3600]",
		},
		"seconds": {text: "class,value,t / a,1,0:00:01.5 / @max,,1:00", want: "max t:..3600 | a =1[1.5]"},
		"laps": {
			text: "class,value,t / a,1,3:45.2 / a,2,4:00 / @max,,9:00", want: "max t:..540 | a =1[225.2] =2[240]",
		},
		"stated":   {text: "class,cost (m:ss) / a,3:45 / a,1:00:00", want: "min | a =225 =3600"},
		"format":   {text: "class,cost / a,3:45", o: Options{Formats: []string{"", "mm:ss"}}, want: "min | a =225"},
		"no limit": {text: "class,value,start / a,1,19:00", want: "max | a =1", said: `"start"`},

		"both forms": {text: "class,cost / a,3:45 / a,1:00:00", fault: "in:3: column \"cost\": beside \"1:00:00\""},
		"long limit": {text: "class,value,t / a,1,3:45 / @max,,1:00:00", fault: "could be h:mm or m:ss"},
		"bare limit": {text: "class,value,t / a,1,3:45 / @max,,4", fault: `"4" is not a time, such as 4:00`},
		"bare cell":  {text: "class,cost / a,1:00 / a,2:00 / a,3", fault: `"3" is not a time`},
	})
}
