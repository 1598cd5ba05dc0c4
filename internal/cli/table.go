package cli

import (
	"fmt"
	"strings"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// An iterationTable prints the iterates of a run, in the file's convention.
type iterationTable struct {
	out     *statusLine
	title   string
	started bool
	held    string // the latest row, if it was not printed
}

const tableHeading = "iter   primal objective    dual objective  p-infeas d-infeas      gap  p-step d-step     time"

func (t *iterationTable) observe(p sdp.Progress) {
	if !t.started {
		fmt.Fprintf(t.out, "%s\n%s\n", t.title, tableHeading)
		t.started = true
	}
	if p.Note != "" {
		t.flush()
		fmt.Fprintf(t.out, "      in %d digits: %s\n", max(p.Digits, int(doublePrecision)), p.Note)
	}
	t.out.set(fmt.Sprintf("iteration %d", p.Iteration+1))
	primal, dual := sdpa.Objectives(p.PrimalObjective, p.DualObjective)
	phase := ' '
	if p.Centering {
		phase = 'c'
	}
	// The file's primal is the library's dual, so the residuals and steps swap.
	t.held = fmt.Sprintf("%4d%c %17.9e %17.9e  %8.1e %8.1e %8.1e  %6.3f %6.3f %7.2fs\n", p.Iteration, phase,
		primal, dual, p.Errors[2], p.Errors[0], p.Errors[5], p.DualStep, p.PrimalStep, p.Elapsed.Seconds())

	// The papers' methods can take thousands of steps. From the hundredth on,
	// print those whose number has two significant digits.
	stride := 1
	for p.Iteration >= 100*stride {
		stride *= 10
	}
	if p.Iteration%stride == 0 || p.Note != "" {
		t.flush()
	}
}

func (t *iterationTable) flush() {
	fmt.Fprint(t.out, t.held)
	t.held = ""
}

// finish prints the last row if it was held back, and a gap below the table.
func (t *iterationTable) finish() {
	if t.started {
		t.held += "\n"
		t.flush()
	}
}

// describe returns the sizes of p.
func describe(p *sdp.Problem) string {
	blocks, largest, diagonal := 0, 0, 0
	for _, b := range p.Cone {
		if b.Kind == cone.Nonnegative {
			diagonal += b.Order
		} else {
			blocks, largest = blocks+1, max(largest, b.Order)
		}
	}
	parts := []string{fmt.Sprintf("m = %d", len(p.A))}
	switch {
	case blocks == 1:
		parts = append(parts, fmt.Sprintf("one block of order %d", largest))
	case blocks > 1:
		parts = append(parts, fmt.Sprintf("%d blocks of order up to %d", blocks, largest))
	}
	if diagonal > 0 {
		parts = append(parts, fmt.Sprintf("a diagonal of %d", diagonal))
	}
	return fmt.Sprintf("%s, %d nonzeros", strings.Join(parts, ", "), pattern.Entries(p))
}
