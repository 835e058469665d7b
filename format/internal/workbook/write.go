package workbook

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// The parts of a workbook of one sheet, with no more in them than spreadsheet programs require.
const (
	schemas      = "http://schemas.openxmlformats.org/"
	mainSchema   = schemas + "spreadsheetml/2006/main"
	relationKind = schemas + "officeDocument/2006/relationships"
	contentKind  = "application/vnd.openxmlformats-officedocument.spreadsheetml"

	typesXML = `<Types xmlns="` + schemas + `package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/xl/workbook.xml" ContentType="` + contentKind + `.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + contentKind + `.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="` + contentKind + `.styles+xml"/></Types>`
	rootRelationsXML = `<Relationships xmlns="` + schemas + `package/2006/relationships">
<Relationship Id="rId1" Type="` + relationKind + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`
	bookRelationsXML = `<Relationships xmlns="` + schemas + `package/2006/relationships">
<Relationship Id="rId1" Type="` + relationKind + `/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="` + relationKind + `/styles" Target="styles.xml"/></Relationships>`
	bookXML = `<workbook xmlns="` + mainSchema + `" xmlns:r="` + relationKind + `">
<bookViews><workbookView/></bookViews><sheets><sheet name="%s" sheetId="1" r:id="rId1"/></sheets></workbook>`
	stylesXML = `<styleSheet xmlns="` + mainSchema + `"><numFmts>%s</numFmts>
<fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs>%s</cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// Write writes a workbook of one sheet. Only numbers are stored as numbers, so a name such
// as 007, 1e5 or =A1 stays what it is.
func Write(w io.Writer, name string, sheet table.Sheet) error {
	archive := zip.NewWriter(w)
	content, err := archive.Create("xl/worksheets/sheet1.xml")
	if err != nil {
		return err
	}
	formats, err := writeRows(bufio.NewWriter(content), sheet)
	if err != nil {
		return err
	}
	for _, part := range []struct{ path, text string }{
		{"[Content_Types].xml", typesXML},
		{"_rels/.rels", rootRelationsXML},
		{"xl/_rels/workbook.xml.rels", bookRelationsXML},
		{"xl/workbook.xml", fmt.Sprintf(bookXML, escapeXML(name))},
		{"xl/styles.xml", stylesOf(formats)},
	} {
		content, err := archive.Create(part.path)
		if err != nil {
			return err
		}
		_, _ = io.WriteString(content, xml.Header+part.text) // Close reports a fault
	}
	return archive.Close()
}

// writeRows returns the number formats of the styles that it used, which count from 1.
func writeRows(out *bufio.Writer, sheet table.Sheet) (formats []string, err error) {
	styleFor := func(format string) (attribute string) {
		if format == "" || format == general {
			return ""
		}
		if !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
		return fmt.Sprintf(` s="%d"`, 1+slices.Index(formats, format))
	}
	fmt.Fprintf(out, `%s<worksheet xmlns="%s"><sheetData>`, xml.Header, mainSchema)
	r := 0
	sheet.Rows(func(row ...table.Cell) {
		if r == maxRows || len(row) > maxColumns {
			err = fmt.Errorf("a sheet holds only %d rows of %d cells; use csv", maxRows, maxColumns)
			return
		}
		fmt.Fprintf(out, `<row r="%d">`, r+1)
		for column, cell := range row {
			if value, ok := numberOf(cell); ok {
				fmt.Fprintf(out, `<c r="%s"%s><v>%s</v></c>`, place{r, column}, styleFor(cell.Format),
					strconv.FormatFloat(value, 'f', -1, 64))
			} else if cell.Text != "" {
				fmt.Fprintf(out, `<c r="%s" t="inlineStr"><is>%s</is></c>`, place{r, column}, textOf(cell))
			}
		}
		fmt.Fprint(out, "</row>")
		r++
	})
	fmt.Fprint(out, "</sheetData></worksheet>")
	return formats, cmp.Or(err, out.Flush())
}

// numberOf reports false for text, and for a number that a spreadsheet's floats would change.
func numberOf(cell table.Cell) (value float64, ok bool) {
	if !cell.Number && cell.Format == "" {
		return 0, false
	}
	if shown := notation.ShownBy(cell.Format); shown >= notation.AsDate {
		value, ok = shown.Days(cell.Text)
		again, _ := shown.Spell(value, false)
		return value, ok && again == cell.Text
	}
	value = parseFloat(cell.Text)
	return value, isFinite(value) && kernel.Float(value).String() == cell.Text
}

func isFinite(value float64) bool { return !math.IsInf(value, 0) && !math.IsNaN(value) }

// textOf returns the element for a cell's text, or as much of it as a cell holds.
func textOf(cell table.Cell) string {
	const maxUnits = 1<<15 - 1 // of UTF-16
	text := cell.Text
	if len(text) > maxUnits {
		units := utf16.Encode([]rune(text))
		text = string(utf16.Decode(units[:min(len(units), maxUnits)]))
	}
	if strings.Contains(text, "_x") {
		text = escaped().ReplaceAllString(text, "_x005F$0") // see unescape
	}
	if text != strings.TrimSpace(text) {
		return `<t xml:space="preserve">` + escapeXML(text) + "</t>"
	}
	return "<t>" + escapeXML(text) + "</t>"
}

func escapeXML(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String()
}

func stylesOf(formats []string) string {
	const firstOwnID = 164 // those below are built in
	codes, styles := "", `<xf numFmtId="0" xfId="0"/>`
	for at, code := range formats {
		codes += fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, firstOwnID+at, escapeXML(code))
		styles += fmt.Sprintf(`<xf numFmtId="%d" xfId="0" applyNumberFormat="1"/>`, firstOwnID+at)
	}
	return strings.Replace(fmt.Sprintf(stylesXML, codes, styles), "<numFmts></numFmts>", "", 1)
}
