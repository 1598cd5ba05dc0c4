package verify

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/conepath/conepath/theory"
)

// width is that to which sentences are wrapped.
const width = 92

// String returns the report for a person to read.
func (r *Report) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "map      %s\nscaling  %s\nγ = %g, seed %d\n\n", r.Map, r.Scaling, r.Gamma, r.Seed)
	rows := []string{"check\tverdict\tclaim\tresidual\ttolerance"}
	for _, f := range r.Checks {
		row := fmt.Sprintf("%s\t%s\t%s\t", f.ID, f.Verdict.loud(), f.Claim)
		switch {
		case f.Verdict == Skipped:
			row += "(" + strings.TrimPrefix(strings.Split(f.Message, ",")[0], "It ") + ")"
		case f.Probe != "":
			row += fmt.Sprintf("%.3g\t%.3g", f.Residual, f.Tolerance)
		}
		rows = append(rows, row)
	}
	b.WriteString(table("", rows))
	for _, f := range r.Checks {
		if f.Verdict == Fail || f.Verdict == Inconclusive {
			b.WriteString("\n" + f.String() + "\n")
		}
	}
	for _, section := range []string{r.facts(), r.trends(), r.Growth.text(), wrap("", r.Note) + "\n"} {
		if section != "" {
			b.WriteString("\n" + section)
		}
	}
	return b.String()
}

// loud returns the verdict, in capitals if it is a failure.
func (v Verdict) loud() string {
	if v == Fail {
		return "FAIL"
	}
	return string(v)
}

// String returns the finding for a person to read, with its witness to six digits.
func (f Finding) String() string {
	text := fmt.Sprintf("%s %s: %s", f.ID, f.Verdict.loud(), f.Claim)
	if f.Message != "" {
		text += "\n" + wrap("  ", f.Message)
	}
	if f.Probe != "" {
		text += fmt.Sprintf("\n  probe %s: residual %.3g, tolerance %.3g, seed %d", f.Probe, f.Residual, f.Tolerance, f.Seed)
	}
	if w := f.Witness; w != nil {
		for i, list := range [][][]float64{w.X, w.S, w.A, w.B, w.P} {
			text += matrixText("XSABP"[i:i+1], list)
		}
	}
	return text
}

// matrixText returns a line such as "X = [2 1; 1 3]", with a line a row if that is too long.
func matrixText(name string, list [][]float64) string {
	if len(list) == 0 {
		return ""
	}
	var rows []string
	for _, row := range list {
		var entries []string
		for _, v := range row {
			entries = append(entries, fmt.Sprintf("%.6g", v+0)) // −0 + 0 is 0
		}
		rows = append(rows, strings.Join(entries, " "))
	}
	body := strings.Join(rows, "; ")
	if len(body) > width-len("  X = []") {
		body = strings.Join(rows, ";\n       ")
	}
	return "\n  " + name + " = [" + body + "]"
}

func (r *Report) facts() (text string) {
	if len(r.SameAs) > 0 {
		text = wrap("", "The Newton direction is a known one: that of "+strings.Join(r.SameAs, ", ")+".") + "\n"
	} else if r.SameAs != nil && r.Check("A1").Verdict == Pass {
		text = "No built-in map on a built-in set gives this Newton direction.\n"
	}
	if p := r.Path; p != nil {
		sentence := "Φ = νI where XS = φ(ν)I, and " + p.Formula
		if p.Exponent == 0 {
			var samples []string
			for i := 0; i < len(p.Nu); i += 2 {
				samples = append(samples, fmt.Sprintf("φ(%.3g) = %g", p.Nu[i], p.Product[i]))
			}
			sentence += ": " + strings.Join(samples, ", ")
		}
		if p.VariesWithOrder {
			sentence += ". That is for order 3; other orders have another φ"
		}
		text += wrap("", sentence+".") + "\n"
	}
	if o := r.Operators; o != nil {
		not := map[bool]string{false: "not "}
		text += wrap("", fmt.Sprintf("On C₀, Φₓ is %ssymmetric, Φₛ is %ssymmetric, and they %scommute (none is required).",
			not[o.PhiXSymmetric], not[o.PhiSSymmetric], map[bool]string{false: "do not "}[o.Commute])) + "\n"
	}
	return text
}

// trends returns a table for each ladder that was climbed.
func (r *Report) trends() string {
	var headings []string
	rows := map[string][]string{}
	for _, t := range r.Trends {
		heading := strings.ReplaceAll(t.Against, "-", " ") + cells("%.0e", t.At)
		if rows[heading] == nil {
			headings = append(headings, heading)
		}
		symbol := map[string]string{pi.name: "  Π ≥", theta.name: "  Θ ≤", omega.name: "  Ω ≥"}[t.Constant]
		rows[heading] = append(rows[heading], cmp.Or(symbol, t.Constant)+cells("%.3g", t.Values))
	}
	if headings == nil {
		return ""
	}
	var all []string
	for _, heading := range headings {
		all = append(append(all, heading), rows[heading]...)
	}
	return fmt.Sprintf("The worst found in C₀ ∩ N₋∞(γ) at order %d:\n", trendOrder) + table("  ", all)
}

func cells(format string, values []float64) (row string) {
	for _, v := range values {
		row += "\t" + fmt.Sprintf(format, v)
	}
	return row
}

func (g *Growth) text() string {
	if g == nil {
		return ""
	}
	rows := []string{"n"}
	for _, o := range g.Orders {
		rows[0] += fmt.Sprintf("\t%d", o.N)
	}
	rows[0] += "\ttrend"
	add := func(symbol string, exponent float64, of func(theory.Constants) theory.Estimate) {
		found, proven, known := symbol+" found", symbol+" proven", false
		for _, o := range g.Orders {
			found, proven = found+"\t"+of(o.Found).String(), proven+"\t"
			if o.Proven != nil {
				proven, known = proven+of(*o.Proven).String(), true
			}
		}
		if rows = append(rows, fmt.Sprintf("%s\tn^%.2f", found, exponent)); known {
			rows = append(rows, proven+"\t")
		}
	}
	add("Π", g.Pi, func(k theory.Constants) theory.Estimate { return k.Pi })
	add("Θ", g.Theta, func(k theory.Constants) theory.Estimate { return k.Theta })
	add("Ω", g.Omega, func(k theory.Constants) theory.Estimate { return k.Omega })
	return "As the order grows:\n" + table("  ", rows)
}

// table aligns rows whose cells are separated by tabs.
func table(indent string, rows []string) string {
	var aligned, out strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, strings.Join(rows, "\n"))
	_ = w.Flush() // a Builder never fails
	for line := range strings.Lines(aligned.String()) {
		out.WriteString(indent + strings.TrimRight(line, " \n") + "\n")
	}
	return out.String()
}

// wrap breaks text into indented lines.
func wrap(indent, text string) string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, indent+word)
		}
	}
	return strings.Join(lines, "\n")
}
