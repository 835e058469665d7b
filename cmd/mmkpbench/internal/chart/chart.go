// Package chart draws line and scatter plots, as SVG and as PNG.
//
// It stands in for a plotting library, because those parse fonts and fill tables as the
// process starts, which took longer than a small solve. Nothing here runs until it draws.
package chart

import (
	"image/color"
	"math"
)

// Figure is panels side by side that share their axes and a legend.
type Figure struct {
	Title  string
	X, Y   Axis
	Legend []string // names, by Curve.Series; only those in use are listed
	Cross  string   // what a cross on a point means
	Panels []Panel
}

// Panel is one plot of a figure.
type Panel struct {
	Title  string
	Curves []Curve
}

// Curve is points, in the order that they are joined.
type Curve struct {
	Series int // chooses the colour and the marker
	Join   Join
	Points []Point
}

// Point is a place in the units of the axes.
type Point struct {
	X, Y    float64
	Crossed bool
}

// Join says what is drawn between points.
type Join uint8

// The joins.
const (
	Lines Join = iota
	Steps      // each height holds until the next point
	Dots       // nothing
)

// The page is measured in points, from its top left corner.
const (
	width, height = 720, 320
	margin        = 12

	titleSize, labelSize, tickSize = 13, 10, 9
	tickLength                     = 4

	maxMarkers = 60 // on a joined curve, before they blur into the line
)

type position struct{ x, y float64 }

// canvas is what SVG and PNG have in common.
type canvas interface {
	stroke(path []position, colour color.RGBA, thickness float64)
	fill(polygon []position, colour color.RGBA)
	write(text string, at position, look style) // its baseline passes through the position
}

// style is how text is set.
type style struct {
	size   float64
	anchor float64 // the share of the text that comes before its position: 0, 0.5 or 1
	turn   float64 // degrees, anticlockwise
}

func grey(level uint8) color.RGBA { return color.RGBA{level, level, level, 255} }

// box is a panel's plotting area.
type box struct{ left, top, right, bottom float64 }

func (b box) corners() []position {
	return []position{{b.left, b.top}, {b.left, b.bottom}, {b.right, b.bottom}, {b.right, b.top}}
}

func (f *Figure) draw(c canvas) {
	c.fill(box{0, 0, width, height}.corners(), grey(255))
	c.write(f.Title, position{margin, 22}, style{size: min(titleSize, (width-2*margin)/textWidth(f.Title, 1))})

	var xs, ys []float64
	used, crossed := map[int]bool{}, false
	for _, panel := range f.Panels {
		for _, curve := range panel.Curves {
			used[curve.Series] = true
			for _, p := range curve.Points {
				xs = append(xs, p.X)
				ys = append(ys, p.Y)
				crossed = crossed || p.Crossed
			}
		}
	}
	top := f.drawLegend(c, used, crossed) + 26
	y := f.Y.fit(ys, 8)
	left := margin + labelSize + 10 + y.widestTick()
	share := float64(width) / float64(max(1, len(f.Panels))) // of the width, for each panel
	x := f.X.fit(xs, 10)
	for most := 9; most > 1 && f.X.Categories == nil && float64(len(x.ticks))*(x.widestTick()+14) > share-left; most-- {
		x = f.X.fit(xs, most)
	}
	bottom := height - margin - labelSize - tickSize - 10.0
	if f.X.Categories != nil {
		bottom -= x.widestTick() - tickSize
	}
	c.write(f.Y.Label, position{margin + labelSize - 2, (top + bottom) / 2}, style{labelSize, 0.5, 90})

	const gutter = 22
	share = (width - margin - x.widestTick()/2 - left + gutter) / float64(max(1, len(f.Panels)))
	for at, panel := range f.Panels {
		area := box{left + float64(at)*share, top, left + float64(at+1)*share - gutter, bottom}
		middle := (area.left + area.right) / 2
		c.write(panel.Title, position{middle, top - 7}, style{size: labelSize + 1, anchor: 0.5})
		c.write(f.X.Label, position{middle, height - margin}, style{size: labelSize, anchor: 0.5})
		drawAxes(c, area, x, y, at == 0)
		for _, curve := range panel.Curves {
			curve.draw(c, func(p Point) position {
				return position{x.place(p.X, area.left, area.right), y.place(p.Y, area.bottom, area.top)}
			})
		}
	}
}

// drawLegend lists the series in use, and the cross if there is one. It returns the height of its last row.
func (f *Figure) drawLegend(c canvas, used map[int]bool, crossed bool) float64 {
	x, y := math.Inf(1), 24.0
	entry := func(name string) (mark position) {
		if x+textWidth(name, labelSize) > width-2*margin {
			x, y = margin, y+15
		}
		c.write(name, position{x + 13, y}, style{size: labelSize})
		mark = position{x + 4, y - 3.5}
		x += textWidth(name, labelSize) + 30
		return mark
	}
	for series, name := range f.Legend {
		if used[series] {
			drawMarker(c, series, entry(name), 3.5)
		}
	}
	if crossed {
		drawCross(c, entry(f.Cross))
	}
	return y
}

func drawAxes(c canvas, area box, x, y scale, numberY bool) {
	for _, t := range x.ticks {
		at := x.place(t.value, area.left, area.right)
		c.stroke([]position{{at, area.top}, {at, area.bottom}}, grey(228), 0.5)
		c.stroke([]position{{at, area.bottom}, {at, area.bottom + tickLength}}, grey(0), 0.6)
		if x.Categories != nil {
			c.write(t.text, position{at + 3, area.bottom + tickLength + 4}, style{size: tickSize, anchor: 1, turn: 60})
		} else {
			c.write(t.text, position{at, area.bottom + tickLength + tickSize + 1}, style{size: tickSize, anchor: 0.5})
		}
	}
	for _, t := range y.ticks {
		at := y.place(t.value, area.bottom, area.top)
		c.stroke([]position{{area.left, at}, {area.right, at}}, grey(228), 0.5)
		c.stroke([]position{{area.left - tickLength, at}, {area.left, at}}, grey(0), 0.6)
		if numberY {
			c.write(t.text, position{area.left - tickLength - 2, at + 3}, style{size: tickSize, anchor: 1})
		}
	}
	c.stroke(area.corners()[:3], grey(0), 0.6)
}

func (curve Curve) draw(c canvas, place func(Point) position) {
	var path []position
	for at, p := range curve.Points {
		if curve.Join == Steps && at > 0 {
			path = append(path, place(Point{X: p.X, Y: curve.Points[at-1].Y}))
		}
		path = append(path, place(p))
	}
	if curve.Join != Dots {
		c.stroke(path, seriesColour(curve.Series), 1.3)
	}
	for _, p := range curve.Points {
		if curve.Join == Dots || len(curve.Points) <= maxMarkers {
			drawMarker(c, curve.Series, place(p), 2.3)
		}
		if p.Crossed {
			drawCross(c, place(p))
		}
	}
}

// seriesColour uses Okabe and Ito's colours, which stay apart for the colour-blind.
func seriesColour(series int) color.RGBA {
	colours := [...]color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
		{86, 180, 233, 255}, {90, 90, 90, 255},
	}
	return colours[series%len(colours)]
}

// drawMarker gives a series a disc, a square or a triangle, and the next three their outlines.
func drawMarker(c canvas, series int, at position, radius float64) {
	corners := [...]int{12, 4, 3}[series%3]
	shape := polygon(at, radius*(1+1/float64(corners)), corners)
	if series%6 < 3 {
		c.fill(shape, seriesColour(series))
	} else {
		c.stroke(append(shape, shape[0]), seriesColour(series), 0.8)
	}
}

func drawCross(c canvas, at position) {
	ends := polygon(at, 4, 4)
	c.stroke([]position{ends[0], ends[2]}, grey(0), 0.8)
	c.stroke([]position{ends[1], ends[3]}, grey(0), 0.8)
}

// polygon returns a regular one that stands on a side.
func polygon(centre position, radius float64, corners int) (shape []position) {
	for corner := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (float64(corner) + 0.5) / float64(corners))
		shape = append(shape, position{centre.x + radius*sin, centre.y + radius*cos})
	}
	return shape
}
