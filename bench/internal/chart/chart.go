// Package chart draws speed against size.
package chart

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Chart is panels side by side. They share the legend of the last, whose first lines the others have.
type Chart struct {
	Title, Note string
	Panels      []Panel
}

// A Panel is one set of axes, topped by the processor's peak.
type Panel struct {
	Title string
	Sizes []int
	Peak  float64
	Lines []Line
	// Scaling says that the sizes are numbers of cores and the values speed-ups. There is then no peak.
	Scaling bool
}

// A Line has a speed for each size, from the first on.
type Line struct {
	Name   string
	Role   Role
	Values []float64
}

// A Role decides how a line looks.
type Role int

const (
	Rival    Role = iota // each in its own colour
	Subject              // stands out
	Baseline             // stands back
)

// Lengths are in points.
const (
	width, height = 700, 350
	margin        = 12
	headHeight    = 40
	legendGap     = 14
	sampleWidth   = 28
)

// SVG draws the chart.
func (c *Chart) SVG() ([]byte, error) {
	image := vgsvg.New(width, height)
	whole := draw.New(image)
	whole.SetColor(color.White)
	whole.Fill(whole.Rectangle.Path())
	inside := draw.Crop(whole, margin, -margin, margin, -margin)
	top := vg.Point{X: inside.Min.X, Y: inside.Max.Y}
	inside.FillText(lettering(14, ink, text.XLeft, text.YTop), top, c.Title)
	inside.FillText(lettering(9.5, grey, text.XLeft, text.YTop), top.Sub(vg.Point{Y: 19}), c.Note)

	body := draw.Crop(inside, 0, 0, 0, -headHeight)
	body.Max.X -= drawLegend(body, c.Panels[len(c.Panels)-1].Lines) + legendGap
	tiles := draw.Tiles{Rows: 1, Cols: len(c.Panels), PadX: legendGap}
	for i, panel := range c.Panels {
		p, err := panel.plot()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.Title, err)
		}
		p.Draw(tiles.At(body, i, 0))
	}
	var svg bytes.Buffer
	if _, err := image.WriteTo(&svg); err != nil {
		return nil, err
	}
	// Few readers have Liberation Sans, but Arial and Helvetica have its widths.
	return bytes.ReplaceAll(svg.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif")), nil
}

// drawLegend draws it at the right of c, where it hides no data, and returns its width.
func drawLegend(c draw.Canvas, lines []Line) vg.Length {
	label := lettering(10, ink, text.XLeft, text.YCenter)
	pitch := min(17, c.Size().Y/vg.Length(len(lines)+1))
	label.Font.Size = min(label.Font.Size, 0.8*pitch)
	var widest vg.Length
	for _, line := range lines {
		widest = max(widest, label.Width(line.Name))
	}
	left := c.Max.X - widest - sampleWidth - 6
	for i, look := range looks(lines) {
		y := c.Max.Y - vg.Length(i+1)*pitch - 6
		c.StrokeLine2(look.line, left, y, left+sampleWidth, y)
		c.DrawGlyph(look.mark, vg.Point{X: left + sampleWidth/2, Y: y})
		c.FillText(label, vg.Point{X: c.Max.X - widest, Y: y}, lines[i].Name)
	}
	return c.Max.X - left
}

func (panel *Panel) plot() (*plot.Plot, error) {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.TextStyle = panel.Title, lettering(11, ink, text.XCenter, text.YTop)
	p.X.Label.Text, p.Y.Label.Text = "n", "GFLOP/s"
	if panel.Scaling {
		p.X.Label.Text, p.Y.Label.Text = "cores", "speed-up"
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10.5), sans(9.5)
		axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 3, 4
		axis.Color, axis.Tick.Color = grey, grey
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	p.Add(grid)

	lowest, highest := math.Inf(1), panel.Peak
	looks := looks(panel.Lines)
	// The subject is wide, so it shows even under a rival.
	for _, role := range []Role{Baseline, Subject, Rival} {
		for i, line := range panel.Lines {
			if line.Role != role {
				continue
			}
			points := make(plotter.XYs, len(line.Values))
			for j, speed := range line.Values {
				points[j] = plotter.XY{X: float64(panel.Sizes[j]), Y: speed}
				lowest, highest = min(lowest, speed), max(highest, speed)
			}
			stroke, marks, err := plotter.NewLinePoints(points)
			if err != nil {
				return nil, err
			}
			stroke.LineStyle, marks.GlyphStyle = looks[i].line, looks[i].mark
			p.Add(stroke, marks)
		}
	}
	if !(lowest > 0) {
		return nil, errors.New("a speed is not positive")
	}
	if !panel.Scaling {
		p.Add(ceiling(panel.Peak))
	}

	const beside = 1.15
	p.X.Min, p.X.Max = float64(slices.Min(panel.Sizes))/beside, float64(slices.Max(panel.Sizes))*beside
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, logTicks(4)
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0, 1.08*highest, plot.TickerFunc(linearTicks)
	if panel.crowdsTheFloor() {
		p.Y.Min, p.Y.Max = lowest/2, highest*math.Pow(highest/lowest, 0.08)
		p.Y.Scale, p.Y.Tick.Marker, p.Title.Text = plot.LogScale{}, logTicks(10), panel.Title+", log scale"
	}
	return p, nil
}

// crowdsTheFloor reports whether a linear axis would lay several rivals on top of each other at zero.
func (panel *Panel) crowdsTheFloor() bool {
	crowd := 0
	for _, line := range panel.Lines {
		if line.Role == Rival && slices.Max(line.Values) < panel.Peak/30 {
			crowd++
		}
	}
	return crowd > 2
}

// A ceiling draws the peak.
type ceiling float64

func (peak ceiling) Plot(c draw.Canvas, p *plot.Plot) {
	_, toY := p.Transforms(&c)
	y := toY(float64(peak))
	c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.8, Dashes: []vg.Length{5, 3}}, c.Min.X, y, c.Max.X, y)
	c.FillText(lettering(9, ink, text.XLeft, text.YBottom), vg.Point{X: c.Min.X + 5, Y: y + 2}, fmt.Sprintf("FMA peak %.0f", float64(peak)))
}

func logTicks(base float64) plot.Ticker {
	return plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		for power := math.Floor(math.Log(lo) / math.Log(base)); math.Pow(base, power) <= hi; power++ {
			if value := math.Pow(base, power); value >= lo {
				ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.6g", value)})
			}
		}
		if len(ticks) == 0 {
			middle := math.Round(math.Sqrt(lo * hi))
			return []plot.Tick{{Value: middle, Label: fmt.Sprint(middle)}}
		}
		return ticks
	})
}

// linearTicks steps from zero by 1, 2 or 5 times a power of ten.
func linearTicks(_, hi float64) (ticks []plot.Tick) {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10(hi/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if hi/step > most {
			step *= factor
		}
	}
	for i := 0.0; i*step <= hi; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: fmt.Sprintf("%.6g", i*step)})
	}
	return ticks
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length, c color.Color, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: c, Font: sans(size), XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}
