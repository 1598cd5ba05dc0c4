package sdpa

import (
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// ReadFactoredSolution reads the same files as [ReadWideSolution], and forms no dense matrix
// unless some number has more than 20 digits. R is nil if the file has no factor.
func ReadFactoredSolution(r io.Reader, p *sdp.Problem) (sdp.FactoredPoint, *sdp.WidePoint, error) {
	long := new(longNumbers)
	point, err := readSolution(r, p, long)
	if err != nil || long.digits <= printedDigits || point.R != nil {
		return point, nil, err
	}
	wide, err := widen(p, point, long)
	return point, wide, err
}

// factors returns the matrices that have the given entries, by block, or nil if there are none.
func factors(s *scanner, c cone.Cone, entries, plain sdp.Matrix) ([]*mat.Dense, error) {
	if len(entries) == 0 {
		return nil, nil
	}
	columns, r := make([]int, len(c)), make([]*mat.Dense, len(c))
	for _, e := range entries {
		columns[e.Block] = max(columns[e.Block], e.Col+1)
	}
	if t := slices.IndexFunc(plain, func(e sdp.Entry) bool { return columns[e.Block] > 0 }); t >= 0 {
		return nil, s.fail(fmt.Sprintf("block %d of Y has been given both by entries and as a factor", plain[t].Block+1))
	}
	for k, n := range columns {
		if !s.lines.Take(8*float64(n)*float64(c[k].Order), "a factor is held as a dense matrix") {
			return nil, s.lines.Err
		} else if n > 0 {
			r[k] = mat.NewDense(c[k].Order, n, nil)
		}
	}
	for _, e := range entries {
		r[e.Block].Set(e.Row, e.Col, e.Value)
	}
	return r, nil
}

// WriteFactoredSolution writes a valid point of p as [WriteSolution] does, with the lines
// "3 block i j value" of R for each block of Y that is RRᵀ.
func WriteFactoredSolution(w io.Writer, p *sdp.Problem, point sdp.FactoredPoint) error {
	if err := p.ValidateFactored(point); err != nil {
		return err
	}
	out := newWriter(w)
	out.vector(negated(slices.Clone(point.Y)))
	for matrix, entries := range [...]sdp.Matrix{solutionSlack: point.S, solutionY: point.X} {
		for _, e := range entries {
			out.entry(matrix, e)
		}
	}
	for k, r := range point.R {
		for i := 0; r != nil && i < p.Cone[k].Order; i++ {
			for j, v := range r.RawRowView(i) {
				out.nonzero(solutionFactor, sdp.Entry{Block: k, Row: i, Col: j, Value: v})
			}
		}
	}
	return out.flush()
}
