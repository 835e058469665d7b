package chart

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/f64"
	"golang.org/x/image/vector"
)

const pixelsPerPoint = 2

// WritePNG draws the figure. A letter that the Go font lacks is drawn as a box.
func (f *Figure) WritePNG(w io.Writer) error {
	c := &pngCanvas{picture: image.NewRGBA(image.Rect(0, 0, width*pixelsPerPoint, height*pixelsPerPoint))}
	f.draw(c)
	return png.Encode(w, c.picture)
}

type pngCanvas struct {
	picture *image.RGBA
	raster  vector.Rasterizer
}

// stroke paints a band along each leg and a disc at each bend. They all wind the same way,
// so where they overlap they add up, and none cuts a hole in another.
func (c *pngCanvas) stroke(path []position, colour color.RGBA, thickness float64) {
	var pieces [][]position
	for at, to := range path {
		pieces = append(pieces, polygon(to, thickness/2, 8))
		from := path[max(0, at-1)]
		if length := math.Hypot(to.x-from.x, to.y-from.y); length > 0 {
			x, y := (from.y-to.y)/length*thickness/2, (to.x-from.x)/length*thickness/2
			pieces = append(pieces, []position{
				{from.x + x, from.y + y}, {to.x + x, to.y + y}, {to.x - x, to.y - y}, {from.x - x, from.y - y},
			})
		}
	}
	c.paint(pieces, colour)
}

func (c *pngCanvas) fill(polygon []position, colour color.RGBA) {
	c.paint([][]position{polygon}, colour)
}

// write sets the text on a picture of its own, and turns that into place.
func (c *pngCanvas) write(text string, at position, look style) {
	face := typeface(look.size * pixelsPerPoint)
	ink, length := font.BoundString(face, text)
	level := image.NewRGBA(image.Rect(ink.Min.X.Floor(), ink.Min.Y.Floor(), ink.Max.X.Ceil(), ink.Max.Y.Ceil()))
	(&font.Drawer{Dst: level, Src: image.Black, Face: face}).DrawString(text)

	sin, cos := math.Sincos(look.turn * math.Pi / 180)
	before := look.anchor * float64(length.Round())
	x, y := math.Round(at.x*pixelsPerPoint-before*cos), math.Round(at.y*pixelsPerPoint+before*sin)
	draw.BiLinear.Transform(c.picture, f64.Aff3{cos, sin, x, -sin, cos, y}, level, level.Rect, draw.Over, nil)
}

// paint fills polygons as one shape, and visits only the pixels around it.
func (c *pngCanvas) paint(polygons [][]position, colour color.RGBA) {
	var area image.Rectangle
	for _, polygon := range polygons {
		for _, s := range polygon {
			x, y := int(s.x*pixelsPerPoint), int(s.y*pixelsPerPoint)
			area = area.Union(image.Rect(x-1, y-1, x+2, y+2))
		}
	}
	area = area.Intersect(c.picture.Rect)
	if area.Empty() {
		return
	}
	c.raster.Reset(area.Dx(), area.Dy())
	for _, polygon := range polygons {
		pen := c.raster.MoveTo
		for _, s := range polygon {
			pen(float32(s.x*pixelsPerPoint)-float32(area.Min.X), float32(s.y*pixelsPerPoint)-float32(area.Min.Y))
			pen = c.raster.LineTo
		}
		c.raster.ClosePath()
	}
	c.raster.Draw(c.picture, area, image.NewUniform(colour), image.Point{})
}

// typeface returns the Go font with so many pixels to the em.
func typeface(pixels float64) font.Face {
	parsed, _ := opentype.Parse(goregular.TTF) // it is compiled in, and sound
	face, _ := opentype.NewFace(parsed, &opentype.FaceOptions{Size: pixels, DPI: 72})
	return face
}

func textWidth(text string, size float64) float64 {
	const em, unitsPerPixel = 1024, 64 // large, so that rounding does not show
	return float64(font.MeasureString(typeface(em), text)) / (em * unitsPerPixel) * size
}
