package chart

import (
	"encoding/xml"
	"fmt"
	"image/color"
	"strings"
)

// SVG draws the figure, with its text kept as text.
func (f *Figure) SVG() string {
	c := svgCanvas{new(strings.Builder)}
	fmt.Fprint(c, `<svg xmlns="http://www.w3.org/2000/svg"`)
	fmt.Fprintf(c, ` width="%[1]dpt" height="%[2]dpt" viewBox="0 0 %[1]d %[2]d"`, width, height)
	fmt.Fprintln(c, ` font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round" stroke-linecap="round">`)
	f.draw(c)
	fmt.Fprintln(c, "</svg>")
	return c.String()
}

type svgCanvas struct{ *strings.Builder }

func (c svgCanvas) stroke(path []position, colour color.RGBA, thickness float64) {
	c.shape("polyline", path, fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g"`, hex(colour), thickness))
}

func (c svgCanvas) fill(polygon []position, colour color.RGBA) {
	c.shape("polygon", polygon, fmt.Sprintf(`fill="%s"`, hex(colour)))
}

func (c svgCanvas) shape(element string, positions []position, paint string) {
	fmt.Fprintf(c, `<%s %s points="`, element, paint)
	for _, s := range positions {
		fmt.Fprintf(c, "%.2f,%.2f ", s.x, s.y)
	}
	fmt.Fprintln(c, `"/>`)
}

func (c svgCanvas) write(text string, at position, look style) {
	if text == "" {
		return
	}
	fmt.Fprintf(c, `<text transform="translate(%.2f %.2f) rotate(%g)" font-size="%.3g" text-anchor="%s">`,
		at.x, at.y, 0-look.turn, look.size, [...]string{"start", "middle", "end"}[int(2*look.anchor)])
	_ = xml.EscapeText(c, []byte(text))
	fmt.Fprintln(c, "</text>")
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
