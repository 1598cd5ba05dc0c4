package cli

import (
	"fmt"
	"strings"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// An iterationTable prints the iterates of a run, in the file's convention.
type iterationTable struct {
	out        *statusLine
	title      string
	convention sdp.Convention
	started    bool
	held       string // the latest row, if it was not printed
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
	p = t.convention.Progress(p)
	phase := ' '
	if p.Centering {
		phase = 'c'
	}
	t.held = fmt.Sprintf("%4d%c %17.9e %17.9e  %8.1e %8.1e %8.1e  %6.3f %6.3f %7.2fs\n", p.Iteration, phase,
		p.PrimalObjective, p.DualObjective, p.Errors[0], p.Errors[2], p.Errors[5], p.PrimalStep, p.DualStep, p.Elapsed.Seconds())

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
	parts := []string{fmt.Sprintf("m = %d", len(p.A))}
	for kind := cone.PSD; kind.Name() != ""; kind++ {
		blocks, largest, total := 0, 0, 0
		for _, b := range p.Cone {
			if b.Kind == kind {
				blocks, largest, total = blocks+1, max(largest, b.Order), total+b.Order
			}
		}
		noun := kind.Name() + " block"
		switch kind {
		case cone.PSD:
			noun = "block"
		case cone.Hermitian:
			largest /= 2
		}
		switch {
		case blocks == 0:
		case kind == cone.Nonnegative:
			parts = append(parts, fmt.Sprintf("a diagonal of %d", total))
		case kind == cone.Free:
			parts = append(parts, fmt.Sprintf("%d free", total))
		case blocks == 1:
			parts = append(parts, fmt.Sprintf("one %s of order %d", noun, largest))
		default:
			parts = append(parts, fmt.Sprintf("%d %ss of order up to %d", blocks, noun, largest))
		}
	}
	return fmt.Sprintf("%s, %d nonzeros", strings.Join(parts, ", "), pattern.Entries(p))
}
