package workbook

import (
	"cmp"
	"strings"

	"github.com/mmkp/mmkp/format/internal/notation"
)

// style is a cell's number format.
type style struct {
	code  string
	shows notation.Shown
}

const general = "General"

// builtIn returns the code of a format that a workbook names only by number, if it matters
// here. Those of dates depend on the reader's country.
func builtIn(id int) string {
	switch {
	case id == 9, id == 10:
		return "0.00%"
	case id >= 18 && id <= 21, id >= 32 && id <= 35:
		return "h:mm:ss"
	case id == 22:
		return "yyyy-mm-dd h:mm"
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return "yyyy-mm-dd"
	case id == 45, id == 47:
		return "mm:ss"
	case id == 46:
		return "[h]:mm:ss"
	}
	return general
}

func (b *Book) readStyles() {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var stored struct {
		Own   []format `xml:"numFmts>numFmt"`
		Cells []format `xml:"cellXfs>xf"`
	}
	if part, present := b.targets["/styles"]; present {
		b.decode(part, &stored)
	}
	own := map[int]style{}
	for _, f := range stored.Own {
		code := cmp.Or(strings.TrimSpace(f.Code), general)
		own[f.ID] = style{code, notation.ShownBy(code)}
	}
	for _, f := range stored.Cells {
		code := builtIn(f.ID)
		b.styles = append(b.styles, cmp.Or(own[f.ID], style{code, notation.ShownBy(code)}))
	}
}

func (b *Book) styleOf(c cell) style {
	if c.style < 0 || int(c.style) >= len(b.styles) {
		return style{code: general}
	}
	return b.styles[c.style]
}

// columnFormats returns the format of most of each column's numbers, by Boyer and Moore's majority
// vote. It is "" where there are none, or where some text, such as an id, looks like one.
func (b *Book) columnFormats(rows grid) []string {
	var codes []string
	var leads []int
	spoilt := map[int]bool{}
	for _, row := range rows {
		codes, leads = padded(codes, len(row)), padded(leads, len(row))
		for column, c := range row {
			switch code := b.styleOf(c).code; {
			case c.kind != number && c.kind != result:
				if isShort(c.text) {
					spoilt[column] = true
				}
			case leads[column] == 0 || codes[column] == code:
				codes[column] = code
				leads[column]++
			default:
				leads[column]--
			}
		}
	}
	for column := range spoilt {
		if notation.ShownBy(codes[column]) == notation.AsNumber {
			codes[column] = ""
		}
	}
	return codes
}
