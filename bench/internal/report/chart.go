package report

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
)

// A ChartRow has a speed-up for each series. One of 0 is not drawn.
type ChartRow struct {
	Label    string
	SpeedUps []float64
}

// The chart's layout, in pixels.
const (
	chartWidth  = 860
	plotLeft    = 150
	plotRight   = 690
	plotTop     = 92
	rowHeight   = 19
	figureWidth = 72
)

// Series differ in shape as well as in colour.
var markStyles = []struct{ colour, path string }{
	{"#d55e00", "m-4.5 -4.5h9v9h-9z"},
	{"#0b62c4", "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0"},
}

type canvas struct{ strings.Builder }

func (c *canvas) text(x, y float64, anchor, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", x, y+4, anchor, html.EscapeString(text))
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string) {
	fmt.Fprintf(c, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", x1, y1, x2, y2, colour)
}

func (c *canvas) mark(x, y float64, series int) {
	fmt.Fprintf(c, `<path d="M%.1f %.1f%s" fill="%s"/>`+"\n", x, y, markStyles[series].path, markStyles[series].colour)
}

// decades returns the powers of ten between which the speed-ups lie, with room for a loss and for a win.
func decades(rows []ChartRow) (low, high float64) {
	low, high = -1, 1
	for _, row := range rows {
		for _, x := range row.SpeedUps {
			if x > 0 {
				low, high = min(low, math.Floor(math.Log10(x))), max(high, math.Ceil(math.Log10(x)))
			}
		}
	}
	return low, high
}

// Chart draws one or two series of speed-ups as SVG, on a logarithmic scale. It brings
// its own background, so that it reads the same on a light page and on a dark one.
func Chart(title string, series []string, rows []ChartRow) string {
	low, high := decades(rows)
	at := func(decade float64) float64 { return plotLeft + (decade-low)/(high-low)*(plotRight-plotLeft) }
	figureAt := func(i int) float64 { return float64(chartWidth - 20 - figureWidth*(len(series)-1-i)) }
	bottom := float64(plotTop + rowHeight*len(rows))

	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%.0[2]f" viewBox="0 0 %[1]d %.0[2]f" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328">`+"\n", chartWidth, bottom+36)
	fmt.Fprintf(&c, "<title>%[1]s</title>\n"+`<rect width="100%%" height="100%%" rx="8" fill="#fff"/>`+"\n"+
		`<text x="20" y="28" font-size="15" font-weight="bold">%[1]s</text>`+"\n", html.EscapeString(title))
	fmt.Fprintf(&c, `<rect x="%d" y="%d" width="%.1f" height="%.1f" fill="#fbeeee"/>`+"\n", plotLeft, plotTop, at(0)-plotLeft, bottom-plotTop)
	for i, name := range series {
		c.mark(float64(26+110*i), 52, i)
		c.text(float64(38+110*i), 52, "start", name)
		c.text(figureAt(i), plotTop-12, "end", name)
	}
	c.text(chartWidth-20, 52, "end", "log scale; shaded: xpathlite is slower")
	for decade := low; decade <= high; decade++ {
		label := strconv.FormatFloat(math.Pow10(int(decade)), 'f', -1, 64) + string(Times)
		c.line(at(decade), plotTop, at(decade), bottom, "#dde1e6")
		c.text(at(decade), plotTop-12, "middle", label)
		c.text(at(decade), bottom+14, "middle", label)
	}
	c.line(at(0), plotTop, at(0), bottom, "#57606a")
	for i, row := range rows {
		y := plotTop + rowHeight*(float64(i)+0.5)
		c.text(20, y, "start", row.Label)
		c.line(plotLeft, y, plotRight, y, "#e8ebee")
		for series, x := range row.SpeedUps {
			if x > 0 {
				c.mark(at(math.Log10(x)), y, series)
				c.text(figureAt(series), y, "end", Times.Of(x))
			}
		}
	}
	c.WriteString("</svg>\n")
	return c.String()
}
