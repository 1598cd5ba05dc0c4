package verify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/conepath/conepath/internal/linalg/algebra"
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
	for _, section := range []string{r.facts(), r.trends(), r.Growth.text(), r.Along.text(), wrap("", r.Note) + "\n"} {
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
	if f.Effect != "" {
		text += "\n" + wrap("  ", f.Effect)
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
	if n := len(list); n > 2*smallOrder && !slices.ContainsFunc(list, func(row []float64) bool { return len(row) != n }) {
		return "\n" + strings.Replace(wrap("       ", name+" = "+summary(algebra.Generate(n, func(i, j int) float64 { return list[i][j] }))), "       ", "  ", 1)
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

// summary describes a matrix that is too large to print. A diagonal one is given
// whole, with 2×5 for five entries of 2 in a row.
func summary(a algebra.Matrix) string {
	d, ok := compact(a).Diagonal()
	if !ok {
		return fmt.Sprintf("a full matrix of order %d, which the JSON report has", a.Order())
	}
	var runs []string
	for len(d) > 0 {
		entry, count := fmt.Sprintf("%.6g", d[0]+0), 1
		for count < len(d) && fmt.Sprintf("%.6g", d[count]+0) == entry {
			count++
		}
		if d = d[count:]; count > 1 {
			entry += fmt.Sprint("×", count)
		}
		runs = append(runs, entry)
	}
	return "diag(" + strings.Join(runs, " ") + ")"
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
		heading := fmt.Sprintf("n = %d, %s", cmp.Or(t.Order, trendOrder), strings.ReplaceAll(t.Against, "-", " ")) + cells("%.0e", t.At)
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
	return "The worst found in C₀ ∩ N₋∞(γ):\n" + table("  ", all)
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
	if len(g.Orders) > 1 {
		rows[0] += "\ttrend"
	}
	add := func(symbol string, exponent float64, of func(theory.Constants) theory.Estimate) {
		found, proven, known := symbol+" found", symbol+" proven", false
		for _, o := range g.Orders {
			found, proven = found+"\t"+of(o.Found).String(), proven+"\t"
			if o.Proven != nil {
				proven, known = proven+of(*o.Proven).String(), true
			}
		}
		if len(g.Orders) > 1 {
			found += fmt.Sprintf("\tn^%.2f", exponent)
		}
		if rows = append(rows, found); known {
			rows = append(rows, proven+"\t")
		}
	}
	add("Π", g.Pi, func(k theory.Constants) theory.Estimate { return k.Pi })
	add("Θ", g.Theta, func(k theory.Constants) theory.Estimate { return k.Theta })
	add("Ω", g.Omega, func(k theory.Constants) theory.Estimate { return k.Omega })
	return "As the order grows:\n" + table("  ", rows)
}

func (a *Along) text() string {
	if a == nil {
		return ""
	}
	rows := []string{"iterate\tμ\tγ\tΠ\tΘ\tΩ"}
	for _, it := range a.Iterates {
		if it.Analysis == nil {
			rows = append(rows, fmt.Sprintf("%d\t%s", it.Iteration, it.Error))
		} else {
			rows = append(rows, fmt.Sprintf("%d\t%.2e\t%.3g\t%v\t%v\t%v", it.Iteration, it.Mu, it.Gamma, it.Pi, it.Theta, it.Omega))
		}
	}
	text := "Along the solve, which ended as " + a.Status + " (γ is the least whose neighbourhood holds the iterate):\n" + table("  ", rows)
	worst := func(i int, words string, of func(Iterate) (theory.Estimate, int)) {
		if 0 <= i && i < len(a.Iterates) && a.Iterates[i].Analysis != nil {
			value, block := of(a.Iterates[i])
			text += fmt.Sprintf("%s at iterate %d (%v), in block %d.\n", words, a.Iterates[i].Iteration, value, block+1)
		}
	}
	worst(a.WorstPi, "Π was largest", func(it Iterate) (theory.Estimate, int) { return it.Pi, it.PiBlock })
	worst(a.WorstTheta, "Θ was least", func(it Iterate) (theory.Estimate, int) { return it.Theta, it.ThetaBlock })
	worst(a.WorstOmega, "Ω was largest", func(it Iterate) (theory.Estimate, int) { return it.Omega, it.OmegaBlock })
	return text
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
