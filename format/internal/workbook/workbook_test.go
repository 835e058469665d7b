package workbook

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// withSheet returns a workbook whose one sheet has some XML as its content.
func withSheet(t *testing.T, content string) string {
	t.Helper()
	empty, err := excelize.NewFile().WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	parts, _ := zip.NewReader(bytes.NewReader(empty.Bytes()), int64(empty.Len()))
	var archive strings.Builder
	out := zip.NewWriter(&archive)
	for _, part := range parts.File {
		if strings.HasSuffix(part.Name, "sheet1.xml") {
			w, _ := out.Create(part.Name)
			_, _ = io.WriteString(w,
				`<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">`+content+"</worksheet>")
		} else if err := out.Copy(part); err != nil {
			t.Fatal(err)
		}
	}
	out.Close()
	return archive.String()
}

func read(archive, name string) (sheet Sheet, err error) {
	err = abort.Reason(func() { sheet = Open(archive).Read(name) })
	return sheet, err
}

func text(place, content string) string {
	return `<c r="` + place + `" t="inlineStr"><is><t>` + content + `</t></is></c>`
}

func TestASheetBecomesALineForEachRow(t *testing.T) {
	sheet, err := read(withSheet(t, `<sheetData>
		<row r="2">`+text("A2", "a,\n\"b\"")+
		`<c r="B2"><v>0.10000000000000001</v></c><c r="C2"><f>0.1+0.2</f><v>0.30000000000000004</v></c></row>
		<row r="3" hidden="1"><c r="B3"><v>0.33333333333333331</v></c><c r="C3"><f>SQRT(B3)</f></c></row>
		<row r="4"><c r="A4"><v>9007199254740993</v></c></row>
		</sheetData><mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="A4:C4"/></mergeCells>`), "Sheet1")
	const want = "\n\"a, \"\"b\"\"\",0.1,0.3\n\"a, \"\"b\"\"\",0.3333333333333333,#UNSAVED!\n9007199254740993,,\n"
	if doubts := strings.Join(sheet.Doubts, "\n"); err != nil || sheet.Text != want ||
		!strings.Contains(doubts, "hidden") || !strings.Contains(doubts, "C3 has a formula") {
		t.Errorf("%q, %q, %v", sheet.Text, doubts, err)
	}
}

func TestWhatCouldBeMisreadIsRefused(t *testing.T) {
	var large strings.Builder
	out := zip.NewWriter(&large)
	_, _ = out.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 30})
	out.Close()
	for want, archive := range map[string]string{
		"is out of place": withSheet(t,
			`<sheetData>`+strings.Repeat(`<row r="1"><c><v>1</v></c></row>`, 2)+`</sheetData>`),
		"outside the sheet":   withSheet(t, `<sheetData><row r="2000000"><c><v>1</v></c></row></sheetData>`),
		"workbook is damaged": withSheet(t, `<sheetData><row r="1"><c r="A1"><v>1</v></c></row><row r="2"><c`),
		"is damaged":          withSheet(t, `<sheetData><row r="1"><c r="A1" t="s"><v>-1</v></c></row></sheetData>`),
		"cut short":           withSheet(t, "")[:500],
		"unzips to 1024 MiB":  large.String(),
	} {
		if sheet, err := read(archive, "Sheet1"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %q and %v, want %s", sheet.Text, err, want)
		}
	}
}

func TestAnotherReaderSeesTheCellsThatWereWritten(t *testing.T) {
	long := strings.Repeat("é", excelize.TotalCellChars)
	row := slices.Repeat([]table.Cell{{}}, 26*27)
	row = append(row, table.Name(" a<&>\"\n\tb "), table.Name("_x0041_"), table.Name(long+"cut"),
		table.Cell{Text: "2025-03-01", Format: "dd.mm.yyyy"}, table.Cell{Text: "7", Format: `0" <kg>"`})
	var archive bytes.Buffer
	if err := Write(&archive, "a&b", table.Sheet{Rows: func(emit func(...table.Cell)) { emit(row...) }}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&archive)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"ZZ1": "", "AAA1": " a<&>\"\n\tb ", "AAB1": "_x0041_", "AAC1": long, "AAD1": "01.03.2025", "AAE1": "7 <kg>",
	} {
		if got, err := book.GetCellValue("a&b", name); got != want {
			t.Errorf("%s is %.40q, %v", name, got, err)
		}
	}
}

func TestNamesAreWrittenAsText(t *testing.T) {
	row := []table.Cell{
		table.Name("007"), table.Name("=A1"), table.Number(kernel.Int(1<<53 + 1)), table.Number(kernel.Float(-0.1)),
	}
	var archive bytes.Buffer
	if err := Write(&archive, "plan", table.Sheet{Rows: func(emit func(...table.Cell)) { emit(row...) }}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&archive)
	if err != nil {
		t.Fatal(err)
	}
	for c, want := range []string{"007", "=A1", "9007199254740993", "-0.1"} {
		got, _ := book.GetCellValue("plan", place{0, c}.String())
		kind, _ := book.GetCellType("plan", place{0, c}.String())
		if got != want || (kind == excelize.CellTypeInlineString) != (c < 3) {
			t.Errorf("cell %d is %q, of type %d", c, got, kind)
		}
	}
}
