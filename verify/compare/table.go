package compare

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/conepath/conepath/internal/solve/quote"
	"github.com/conepath/conepath/sdp"
)

// A table is a paper's: a row a problem, and two cells a solver, its iterations and its time.
type table struct {
	body, foot []row
	caption    string
}

type row struct {
	name  string
	cells [][2]cell
}

// A cell is a number, or a word for a run that has none. One with no text joins the cell before it.
type cell struct {
	text string
	best bool
}

func (r *Results) table() table {
	var t table
	for _, runs := range r.byProblem() {
		line := row{name: runs[0].Problem}
		for _, run := range runs {
			status, _, _ := run.stated()
			cells := [2]cell{{text: strings.NewReplacer("numerical_", "", "iteration", "iter.", "_", " ").Replace(string(status))}}
			if run.Solved() {
				for k, m := range []measure{iterations, seconds} {
					cells[k] = cell{m.of(run), m.of(run) == m.format(m.best(runs))}
				}
				if status != sdp.Optimal {
					line.name = run.Problem + " (infeasible)"
				}
				if n := run.Result.CenteringIterations; n > 0 {
					cells[0].text += fmt.Sprintf(" (+%d)", n)
				}
			}
			line.cells = append(line.cells, cells)
		}
		t.body = append(t.body, line)
	}

	s := r.summary()
	solved, means := row{name: "solved"}, row{name: "mean"}
	for j := range r.Solvers {
		solved.cells = append(solved.cells, [2]cell{{text: fmt.Sprintf("%d of %d", s.solved[j], len(t.body))}})
		mean := [2]cell{{text: "-"}}
		if !math.IsNaN(s.iterations[j]) {
			mean = [2]cell{{text: fmt.Sprintf("%.1f", s.iterations[j])}, {text: seconds.format(s.seconds[j])}}
		}
		means.cells = append(means.cells, mean)
	}
	t.caption = "Iterations and seconds, with the least of each row in bold. "
	if r.centered() {
		t.caption += "In brackets are the further iterations that found a centred start; times include them. "
	}
	if len(t.body) > 1 {
		t.foot = []row{solved, means}
		t.caption += s.caption() + " "
	}
	t.caption += r.heldCaption()
	return t
}

// format returns the cell in a markup, given its escapes and its format for bold.
func (c cell) format(escape func(string) string, bold string) string {
	if c.best {
		return fmt.Sprintf(bold, escape(c.text))
	}
	return escape(c.text)
}

// WriteMarkdown writes a table with a row a problem and two columns a solver. Below it is
// what was held equal, what each name stands for, and why any run fell short.
func (r *Results) WriteMarkdown(w io.Writer) error {
	var b strings.Builder
	t := r.table()
	b.WriteString("| problem |")
	for _, s := range r.Solvers {
		fmt.Fprintf(&b, " %s: %s | %s |", quote.Markdown(s.Name), iterations.heading, seconds.heading)
	}
	fmt.Fprintf(&b, "\n| --- |%s\n", strings.Repeat(" ---: |", 2*len(r.Solvers)))
	for _, line := range append(t.body, t.foot...) {
		fmt.Fprintf(&b, "| %s |", quote.Markdown(line.name))
		for _, c := range line.cells {
			fmt.Fprintf(&b, " %s | %s |", c[0].format(quote.Markdown, "**%s**"), c[1].format(quote.Markdown, "**%s**"))
		}
		b.WriteString("\n")
	}
	fmt.Fprintf(&b, "\n%s\n", quote.Markdown(t.caption))
	for i, n := range append(r.legend(), r.remarks()...) {
		if i == 0 {
			b.WriteString("\n")
		}
		fmt.Fprintf(&b, "- **%s:** %s\n", quote.Markdown(n.subject), quote.Markdown(n.text))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// What fits across a page of LaTeX: so many solvers, with so many characters in each heading.
const solversAcross, longestHeading = 5, 13

// WriteLaTeX writes the table of [Results.WriteMarkdown] as a float that needs no package.
// It has at most five solvers side by side, numbers them if their names are long, and leaves
// out why a run fell short.
func (r *Results) WriteLaTeX(w io.Writer) error {
	var b strings.Builder
	t := r.table()
	var headings []string
	var key []note
	long := slices.ContainsFunc(r.Solvers, func(s *Solver) bool { return len(s.Name) > longestHeading })
	for j, s := range r.Solvers {
		if headings = append(headings, s.Name); long {
			headings[j] = fmt.Sprintf("(%d)", j+1)
			key = append(key, note{headings[j], s.Name})
		}
	}
	fmt.Fprintf(&b, "\\begin{table}\n\\centering\\footnotesize\\setlength{\\tabcolsep}{2pt}\n\\caption{%s}\n", quote.LaTeX(t.caption))
	for from := 0; from < len(headings); from += solversAcross {
		t.tabular(&b, headings[from:min(from+solversAcross, len(headings))], from)
	}
	b.WriteString("\\raggedright\n")
	for _, n := range append(key, r.legend()...) {
		fmt.Fprintf(&b, "\\textit{%s}: %s.\\par\n", quote.LaTeX(n.subject), quote.LaTeX(n.text))
	}
	b.WriteString("\\end{table}\n")
	_, err := io.WriteString(w, b.String())
	return err
}

// tabular writes the columns of the solvers that have these headings, and start at the given one.
func (t table) tabular(b *strings.Builder, headings []string, from int) {
	const span, bold, end, rule = ` & \multicolumn{2}{c}{%s}`, `\textbf{%s}`, " \\\\\n", "\\hline\n"
	fmt.Fprintf(b, "\\smallskip\n\\begin{tabular}{l%s}\n%s", strings.Repeat("rr", len(headings)), rule)
	for _, heading := range headings {
		fmt.Fprintf(b, span, quote.LaTeX(heading))
	}
	b.WriteString(end + "problem" + strings.Repeat(" & "+iterations.heading+" & "+seconds.heading, len(headings)) + end + rule)
	for _, part := range [][]row{t.body, t.foot} {
		for _, line := range part {
			b.WriteString(quote.LaTeX(line.name))
			for _, c := range line.cells[from:][:len(headings)] {
				if c[1].text == "" {
					fmt.Fprintf(b, span, quote.LaTeX(c[0].text))
				} else {
					fmt.Fprintf(b, " & %s & %s", c[0].format(quote.LaTeX, bold), c[1].format(quote.LaTeX, bold))
				}
			}
			b.WriteString(end)
		}
		if part != nil {
			b.WriteString(rule)
		}
	}
	b.WriteString("\\end{tabular}\\par\\smallskip\n")
}
