package report

import (
	"bytes"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
)

const (
	figureWidth  = 10 * vg.Inch
	figureHeight = 4 * vg.Inch
)

// Colours that stay apart for the colour-blind (Okabe and Ito's); shapes differ too.
var (
	colours = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {90, 90, 90, 255}}
	shapes  = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.BoxGlyph{}, draw.TriangleGlyph{}}

	stoppedGlyph = draw.GlyphStyle{Color: color.Black, Radius: 3.5, Shape: draw.CrossGlyph{}}
)

func glyph(legend int, radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: colours[legend%len(colours)], Radius: radius, Shape: shapes[legend%len(shapes)]}
}

func sans(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// render returns the figure as SVG and as PNG.
func (f *figure) render() (svg, png []byte, err error) {
	var vector, raster bytes.Buffer
	for out, canvas := range map[*bytes.Buffer]vg.CanvasWriterTo{
		&vector: vgsvg.New(figureWidth, figureHeight),
		&raster: vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, figureHeight), vgimg.UseDPI(130))},
	} {
		if err := f.draw(draw.New(canvas)); err != nil {
			return nil, nil, err
		}
		if _, err := canvas.WriteTo(out); err != nil {
			return nil, nil, err
		}
	}
	return vector.Bytes(), raster.Bytes(), nil
}

func (f *figure) draw(canvas draw.Canvas) error {
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	canvas.FillText(sans(13), vg.Point{X: 10, Y: figureHeight - 20}, f.title)
	top := f.drawLegend(canvas, figureHeight-38)

	var plots []*plot.Plot
	left, right, low, high := math.Inf(1), math.Inf(-1), math.Inf(1), 0.0
	for _, panel := range f.panels {
		p, err := f.plot(panel)
		if err != nil {
			return err
		}
		plots = append(plots, p)
		left, right, low, high = min(left, p.X.Min), max(right, p.X.Max), min(low, p.Y.Min), max(high, p.Y.Max)
	}
	for at, p := range plots {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = left, right, 0, 1.02
		if !f.logX {
			p.X.Min, p.X.Max = left-0.5, right+0.5
		}
		if !f.linearY {
			p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(low))), math.Pow(10, math.Floor(math.Log10(high))+1)
		}
		if at == 0 {
			p.Y.Label.Text = f.yLabel
		}
	}
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 12}
	// The titles are drawn here, since the library puts them at uneven heights.
	title := sans(11)
	title.XAlign = draw.XCenter
	for at, tile := range plot.Align([][]*plot.Plot{plots}, tiles, draw.Crop(canvas, 8, -14, 6, top-figureHeight-12))[0] {
		plots[at].Draw(tile)
		data := plots[at].DataCanvas(tile)
		canvas.FillText(title, vg.Point{X: data.Center().X, Y: top - 16}, f.panels[at].title)
	}
	return nil
}

// drawLegend lists the curves that appear, in rows, and returns the height below them.
func (f *figure) drawLegend(canvas draw.Canvas, y vg.Length) vg.Length {
	style, x := sans(10), vg.Length(14)
	entry := func(mark draw.GlyphStyle, label string, used func(curve) bool) {
		if !slices.ContainsFunc(f.panels, func(p panel) bool { return slices.ContainsFunc(p.curves, used) }) {
			return
		}
		if x+style.Width(label) > figureWidth-20 {
			x, y = 14, y-14
		}
		canvas.DrawGlyph(mark, vg.Point{X: x, Y: y + 5})
		canvas.FillText(style, vg.Point{X: x + 8, Y: y}, label)
		x += style.Width(label) + 28
	}
	for at, label := range f.legend {
		entry(glyph(at, 3.5), label, func(c curve) bool { return c.legend == at })
	}
	entry(stoppedGlyph, "includes runs stopped at a limit", func(c curve) bool { return len(c.stopped) > 0 })
	return y - 6
}

func (f *figure) plot(panel panel) (*plot.Plot, error) {
	p, grid := plot.New(), plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	p.X.Label.Text = f.xLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10).Font, sans(9).Font
	}
	if !f.linearY {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, decades(console.Seconds)
	}
	switch {
	case f.logX:
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, decades(func(v float64) string { return console.Count(int64(math.Round(v))) })
	case f.categories != nil:
		p.NominalX(f.categories...)
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/3, draw.XRight, draw.YCenter
	default:
		p.X.Tick.Marker = wholeTicks(max(3, min(10, 22/len(f.panels))))
	}
	for _, c := range panel.curves {
		if err := c.addTo(p); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (c curve) addTo(p *plot.Plot) error {
	line, dots, err := plotter.NewLinePoints(c.points)
	if err != nil {
		return err
	}
	line.Color, line.Width, dots.GlyphStyle = glyph(c.legend, 0).Color, 1.3, glyph(c.legend, 2.2)
	if c.steps {
		line.StepStyle, line.Width = plotter.PostStep, 1.8
	}
	if !c.dots {
		p.Add(line)
	}
	if c.dots || len(c.points) <= 25 {
		p.Add(dots)
	}
	if len(c.stopped) == 0 {
		return nil
	}
	stopped, err := plotter.NewScatter(c.stopped)
	if err == nil {
		stopped.GlyphStyle = stoppedGlyph
		p.Add(stopped)
	}
	return err
}

func decades(label func(float64) string) plot.Ticker {
	return plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for power := math.Ceil(math.Log10(low) - 1e-9); power <= math.Log10(high)+1e-9; power++ {
			ticks = append(ticks, plot.Tick{Value: min(max(math.Pow(10, power), low), high), Label: label(math.Pow(10, power))})
		}
		return ticks
	})
}

func wholeTicks(most int) plot.Ticker {
	return plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		step := 1
		for turn := 0; (high-low)/float64(step) > float64(most); turn++ {
			step = step * []int{4, 5, 4}[turn%3] / 2 // 1, 2, 5, 10, 20
		}
		for v := (int(math.Ceil(low)) + step - 1) / step * step; float64(v) <= high; v += step {
			ticks = append(ticks, plot.Tick{Value: float64(v), Label: strconv.Itoa(v)})
		}
		return ticks
	})
}
