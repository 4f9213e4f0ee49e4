package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func rgb(hex uint32) color.Color {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

var (
	ink, grey, faint = rgb(0x222222), rgb(0x777777), rgb(0xd4d4d4)

	// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
	vermilion = rgb(0xd55e00)
	colours   = []color.Color{rgb(0x0072b2), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9), rgb(0x000000)}

	shapes = []draw.GlyphDrawer{draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}}
)

type look struct {
	line draw.LineStyle
	mark draw.GlyphStyle
}

// looks gives every line its own. Once the colours run out, the dashes change.
func looks(lines []Line) (all []look) {
	rivals := 0
	for _, line := range lines {
		var l look
		switch line.Role {
		case Subject:
			l = look{draw.LineStyle{Color: vermilion, Width: 2.4}, draw.GlyphStyle{Shape: draw.CircleGlyph{}, Radius: 3}}
		case Baseline:
			l = look{draw.LineStyle{Color: grey, Width: 1.3}, draw.GlyphStyle{Shape: draw.CircleGlyph{}, Radius: 2}}
		case Rival:
			l.line = draw.LineStyle{Color: colours[rivals%len(colours)], Width: 1.3, Dashes: dashes[rivals/len(colours)%len(dashes)]}
			l.mark = draw.GlyphStyle{Shape: shapes[rivals%len(shapes)], Radius: 2.8}
			rivals++
		}
		l.mark.Color = l.line.Color
		all = append(all, l)
	}
	return all
}
