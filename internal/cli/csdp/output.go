package csdp

import (
	"fmt"
	"io"
	"strconv"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Banner is the first line that is printed.
const Banner = "CSDP 6.2.0"

// IterationLine returns the line for an iterate. Clients read no number of it.
func IterationLine(p sdp.Progress) string {
	return fmt.Sprintf("Iter: %2d Ap: %.2e Pobj: % .7e Ad: %.2e Dobj: % .7e \n",
		p.Iteration, p.PrimalStep, 0-p.PrimalObjective, p.DualStep, 0-p.DualObjective)
}

// Report returns the status line, and those that follow it.
func (o Outcome) Report() string {
	status := fmt.Sprintf("Failure: return code is %d ", o.Code)
	switch o.Code {
	case PrimalInfeasible:
		return fmt.Sprintf("Success: SDP is primal infeasible\nCertificate of primal infeasibility: a'*y=%.5e, ||A'(y)-Z||=%.5e\n", -1.0, o.dual)
	case DualInfeasible:
		return fmt.Sprintf("Success: SDP is dual infeasible\nCertificate of dual infeasibility: tr(CX)=%.5e, ||A(X)||=%.5e\n", 1.0, o.primal)
	case Solved:
		status = "Success: SDP solved"
	case NearlySolved:
		status = "Partial Success: SDP solved with reduced accuracy"
	default:
	}
	e := o.Errors
	return fmt.Sprintf("%s\nPrimal objective value: %.7e \nDual objective value: %.7e \n"+
		"Relative primal infeasibility: %.2e \nRelative dual infeasibility: %.2e \n"+
		"Real Relative Gap: %.2e \nXZ Relative Gap: %.2e \nDIMACS error measures: %.2e %.2e %.2e %.2e %.2e %.2e\n",
		status, 0-o.PrimalObjective, 0-o.DualObjective, o.primal, o.dual, e[4], e[5], e[0], e[1], e[2], e[3], e[4], e[5])
}

// WriteSolution writes point as strictly as the clients parse it: every number has an exponent and
// a space after it, and there is always a second line.
func WriteSolution(w io.Writer, point sdp.Point) error {
	var line []byte
	for _, y := range point.Y {
		line = appendNumber(line, 0-y)
	}
	if _, err := w.Write(append(line, '\n')); err != nil {
		return err
	}
	empty := true
	for matrix, x := range []*cone.Element{point.S, point.X} {
		for k, b := range x.Cone() {
			for i := range b.Order {
				line = line[:0]
				row, first := x.Row(k, i)
				for j, v := range row[i-first:] {
					if v == 0 {
						continue
					}
					for _, index := range [...]int{matrix, k, i, i + j} {
						line = append(strconv.AppendInt(line, int64(index+1), 10), ' ')
					}
					line, empty = append(appendNumber(line, v), '\n'), false
				}
				if _, err := w.Write(line); err != nil {
					return err
				}
			}
		}
	}
	if empty {
		_, err := fmt.Fprintf(w, "1 1 1 1 %s\n", appendNumber(nil, 0))
		return err
	}
	return nil
}

// appendNumber writes zero for a number that is not finite, since clients parse the file
// before they look at the code that says so.
func appendNumber(line []byte, v float64) []byte {
	if v-v != 0 {
		v = 0
	}
	return append(strconv.AppendFloat(line, v, 'e', 18, 64), ' ')
}
