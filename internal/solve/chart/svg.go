package chart

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

type (
	point struct{ x, y float64 }
	box   struct{ x, y, w, h float64 }
	pen   struct{ color, marker string }
)

// markers are paths relative to a point: circle, square, triangle, diamond, and
// triangle down.
var markers = [...]string{
	"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z",
	"m-2.7-2.7h5.4v5.4h-5.4z",
	"m0-4l3.7 6.5h-7.4z",
	"m0-4l4 4l-4 4l-4-4z",
	"m0 4l3.7-6.5h-7.4z",
}

// A canvas collects SVG elements.
type canvas struct {
	body  bytes.Buffer
	clips int
}

func (c *canvas) writeTo(w io.Writer, width, height float64) error {
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0[1]f" height="%.0[2]f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">`+"\n"+
		`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%[3]s</svg>\n", width, height, c.body.Bytes())
	return err
}

func (c *canvas) text(x, y float64, attributes, text string) {
	if text == "" {
		return
	}
	// XML has no way to write a control character, escaped or not.
	text = strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
	fmt.Fprintf(&c.body, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(text))
}

func (c *canvas) uprightText(x, y float64, text string) {
	c.text(x, y, fmt.Sprintf(`text-anchor="middle" transform="rotate(-90 %.1f %.1f)"`, x, y), text)
}

func (c *canvas) rule(from, to point, color string) {
	fmt.Fprintf(&c.body, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", from.x, from.y, to.x, to.y, color)
}

func (b box) attributes() string {
	return fmt.Sprintf(`x="%.1f" y="%.1f" width="%.1f" height="%.1f"`, b.x, b.y, b.w, b.h)
}

func (c *canvas) frame(b box) {
	fmt.Fprintf(&c.body, `<rect %s fill="none" stroke="#999"/>`+"\n", b.attributes())
}

func (c *canvas) bar(b box, p pen) {
	fmt.Fprintf(&c.body, `<rect %s fill="%s"/>`+"\n", b.attributes(), p.color)
}

// line joins the points, if the style has a line. Curves that coincide take turns at its dashes.
func (c *canvas) line(points []point, style Style, p pen, t turn) {
	const dash = 7
	if style == Markers || len(points) < 2 {
		return
	}
	stroke := `stroke-width="1.7"`
	if style == Dashed {
		stroke = `stroke-width="1.3" stroke-dasharray="6 4"`
	} else if t.of > 1 {
		stroke = fmt.Sprintf(`stroke-width="2.2" stroke-dasharray="%d %d" stroke-dashoffset="%d"`, dash, dash*(t.of-1), dash*(t.of-t.place))
	}
	fmt.Fprintf(&c.body, `<polyline fill="none" stroke="%s" stroke-linejoin="round" %s points="`, p.color, stroke)
	for _, q := range points {
		fmt.Fprintf(&c.body, "%.1f,%.1f ", q.x, q.y)
	}
	c.body.WriteString("\"/>\n")
}

// marks marks the points, if the style has markers.
func (c *canvas) marks(points []point, style Style, p pen) {
	if style != Markers && style != LineMarkers && style != Steps || len(points) == 0 {
		return
	}
	fmt.Fprintf(&c.body, `<path fill="%s" d="`, p.color)
	for _, q := range points {
		fmt.Fprintf(&c.body, "M%.1f %.1f%s", q.x, q.y, p.marker)
	}
	c.body.WriteString("\"/>\n")
}

func (c *canvas) beginClip(b box) {
	c.clips++
	fmt.Fprintf(&c.body, `<clipPath id="area%[1]d"><rect %[2]s/></clipPath><g clip-path="url(#area%[1]d)">`+"\n", c.clips, b.attributes())
}

func (c *canvas) endClip() { c.body.WriteString("</g>\n") }

// glyphWidth is a generous mean for a sans-serif font of 12 pixels. The viewer
// picks the font, so no layout can be exact.
const glyphWidth = 6.7

func textWidth(text string) float64 { return glyphWidth * float64(utf8.RuneCountInString(text)) }

// shorten cuts text to about the given width.
func shorten(text string, width float64) string {
	runes, room := []rune(text), max(int(1.1*width/glyphWidth), 1)
	if len(runes) <= room {
		return text
	}
	return string(runes[:room-1]) + "…"
}

// wrap breaks text between words, into lines of about the given width.
func wrap(text string, width float64) []string {
	var lines []string
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+word) <= 1.1*width {
			lines[last] += " " + word
		} else {
			lines = append(lines, shorten(word, width))
		}
	}
	return lines
}
