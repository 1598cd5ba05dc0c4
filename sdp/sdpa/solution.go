package sdpa

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/sdp"
)

// The matrix numbers of a solution file.
const (
	solutionSlack  = 1 // Σ xᵢFᵢ − F₀, the library's S
	solutionY      = 2 // the library's X
	solutionFactor = 3 // R, with Y = RRᵀ
)

// ReadSolution reads a point of p in CSDP's layout: x on the first line, then
// the entries "1 block i j value" of the slack Σ xᵢFᵢ − F₀ and "2 block i j
// value" of Y, or "3 block i j value" of an R with Y = RRᵀ. The point is dense, and is
// allocated only once the whole input has proved valid. One that the machine cannot hold is an error.
func ReadSolution(r io.Reader, p *sdp.Problem) (sdp.Point, error) {
	point, err := readSolution(r, p, nil)
	if err != nil {
		return sdp.Point{}, err
	}
	return writtenOut(p, point)
}

func writtenOut(p *sdp.Problem, point sdp.FactoredPoint) (sdp.Point, error) {
	if err := memory.CheckPoint(p.Cone, len(point.X)+len(point.S)); err != nil {
		return sdp.Point{}, err
	}
	return point.Dense(p.Cone), nil
}

func readSolution(r io.Reader, p *sdp.Problem, long *longNumbers) (none sdp.FactoredPoint, _ error) {
	if err := p.Validate(); err != nil {
		return none, err
	}
	s, err := newScanner(r, long)
	if err != nil {
		return none, err
	}
	y, err := readX(s, len(p.A))
	if err != nil {
		return none, err
	}
	matrices, err := readEntries(s, p.Cone, solutionSlack, solutionFactor)
	if err != nil {
		return none, err
	}
	point := sdp.FactoredPoint{X: matrices[solutionY], Y: negated(y), S: matrices[solutionSlack]}
	if point.R, err = factors(s, p.Cone, matrices[solutionFactor], point.X); err != nil {
		return none, err
	}
	return point, nil
}

// readX reads the first line. Unlike costs it has no numbers to spare, since
// those are the sign of a solution to another problem.
func readX(s *scanner, m int) ([]float64, error) {
	switch {
	case m == 0:
		return nil, nil
	case !s.next():
		return nil, s.failEnd("the vector x")
	case s.hasText():
		return nil, s.failText("a number of the vector x")
	case len(s.numbers) != m:
		return nil, s.fail(fmt.Sprintf("x has %s, and the problem has %s", counted(len(s.numbers), "number"), counted(m, "variable")))
	}
	s.keepVector(0, m)
	return slices.Clone(s.numbers), nil
}

// WriteSolution writes point in the layout that [ReadSolution] describes: the
// nonzeros of the upper triangles, with every digit needed to read them back.
func WriteSolution(w io.Writer, point sdp.Point) error {
	if point.X == nil || point.S == nil {
		return errors.New("the point lacks X or S")
	}
	out := newWriter(w)
	out.vector(negated(slices.Clone(point.Y)))
	out.element(solutionSlack, point.S)
	out.element(solutionY, point.X)
	return out.flush()
}

// negated changes the signs of v in place, and makes no negative zero.
func negated(v []float64) []float64 {
	for i := range v {
		v[i] = 0 - v[i]
	}
	return v
}
