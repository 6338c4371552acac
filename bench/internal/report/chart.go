package report

import (
	"fmt"
	"html"
	"math"
	"strings"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
)

// A Mark is the time of one engine on one query. A Time of 0 is not drawn.
type Mark struct {
	Time measure.Seconds
	// Hollow is for a run that was stopped, or whose count was wrong.
	Hollow bool
}

// A ChartRow has a mark for each engine. The first two are joined by a line and their ratio is given.
type ChartRow struct {
	Label string
	Marks []Mark
}

// The chart's layout, in pixels.
const (
	chartWidth = 860
	plotLeft   = 64
	plotRight  = 750
	plotTop    = 92
	rowHeight  = 19
)

// Engines differ in shape as well as in colour.
var markStyles = []struct{ colour, path string }{
	{"#0b62c4", "m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0 -11 0"},
	{"#d55e00", "m-4.5 -4.5h9v9h-9z"},
	{"#00805d", "m0 -5.5l5.5 10h-11z"},
	{"#8e4b9e", "m0 -6l6 6l-6 6l-6 -6z"},
}

type canvas struct{ strings.Builder }

func (c *canvas) text(x, y float64, anchor, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", x, y+4, anchor, html.EscapeString(text))
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string) {
	fmt.Fprintf(c, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", x1, y1, x2, y2, colour)
}

func (c *canvas) mark(x, y float64, engine int, hollow bool) {
	style := markStyles[engine]
	fill := style.colour
	if hollow {
		fill = "#fff"
	}
	fmt.Fprintf(c, `<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.3"/>`+"\n", x, y, style.path, fill, style.colour)
}

// Chart draws the times of two to four engines as SVG, on a logarithmic scale. It brings
// its own background, so that it reads the same on a light page and on a dark one.
func Chart(title string, engines []string, rows []ChartRow) string {
	low, high, anyHollow := math.Inf(1), math.Inf(-1), false
	for _, row := range rows {
		for _, m := range row.Marks {
			if m.Time > 0 {
				decade := math.Log10(float64(m.Time))
				low, high, anyHollow = min(low, math.Floor(decade)), max(high, math.Floor(decade)+1), anyHollow || m.Hollow
			}
		}
	}
	atDecade := func(decade float64) float64 { return plotLeft + (decade-low)/(high-low)*(plotRight-plotLeft) }
	at := func(m Mark) float64 { return atDecade(math.Log10(float64(m.Time))) }
	bottom := float64(plotTop + rowHeight*len(rows))

	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%.0[2]f" viewBox="0 0 %[1]d %.0[2]f" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328">`+"\n", chartWidth, bottom+36)
	fmt.Fprintf(&c, "<title>%[1]s</title>\n"+`<rect width="100%%" height="100%%" rx="8" fill="#fff"/>`+"\n"+
		`<text x="20" y="28" font-size="15" font-weight="bold">%[1]s</text>`+"\n", html.EscapeString(title))
	for i, engine := range engines {
		c.mark(float64(26+110*i), 52, i, false)
		c.text(float64(38+110*i), 52, "start", engine)
	}
	if anyHollow {
		c.text(chartWidth-20, 52, "end", "hollow: stopped at the time limit, or a wrong count")
	}
	c.text(chartWidth-20, plotTop-12, "end", "vs "+engines[1])
	for decade := low; decade <= high; decade++ {
		x := atDecade(decade)
		number, unit, _ := strings.Cut(measure.Seconds(1.0001*math.Pow(10, decade)).String(), " ")
		number, _, _ = strings.Cut(number, ".")
		c.line(x, plotTop, x, bottom, "#dde1e6")
		c.text(x, plotTop-12, "middle", number+" "+unit)
		c.text(x, bottom+14, "middle", number+" "+unit)
	}
	for i, row := range rows {
		y := plotTop + rowHeight*(float64(i)+0.5)
		c.text(20, y, "start", row.Label)
		c.line(plotLeft, y, plotRight, y, "#f0f2f4")
		c.line(at(row.Marks[0]), y, at(row.Marks[1]), y, "#8c959f")
		for engine := len(row.Marks) - 1; engine >= 0; engine-- {
			if m := row.Marks[engine]; m.Time > 0 {
				c.mark(at(m), y, engine, m.Hollow)
			}
		}
		c.text(chartWidth-20, y, "end", Times.Of(float64(row.Marks[1].Time/row.Marks[0].Time)))
	}
	c.WriteString("</svg>\n")
	return c.String()
}
