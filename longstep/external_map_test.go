package longstep_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// cubic is Φ = U + U³ with U = (XS + SX)/2. It has the four required methods and
// nothing else, its φ is not even a power, and its μ is not X•S/n.
type cubic struct{}

// linear is an operator with the two required methods and nothing else.
type linear struct {
	order int
	apply func(a mat.Symmetric) *mat.SymDense
}

func (l linear) Order() int                          { return l.order }
func (l linear) Apply(a mat.Symmetric) *mat.SymDense { return l.apply(a) }

func jordan(a, b mat.Matrix) *mat.SymDense { return pathtest.Sym(pathtest.Mul(a, b)) }

// threeWays returns AAB + ABA + BAA.
func threeWays(a, b mat.Matrix) mat.Matrix {
	return pathtest.Sum(pathtest.Mul(a, b, a), 2, jordan(pathtest.Mul(a, a), b))
}

// chain returns the derivative of U + U³ along D.
func chain(u, d mat.Matrix) *mat.SymDense { return pathtest.Sym(pathtest.Sum(d, 1, threeWays(u, d))) }

func (cubic) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	u := jordan(x, s)
	return pathtest.Sym(pathtest.Sum(u, 1, pathtest.Mul(u, u, u))), nil
}

func (cubic) PhiX(x, s mat.Symmetric) (cone.Operator, error) {
	u, other := jordan(x, s), mat.DenseCopyOf(s)
	return linear{x.SymmetricDim(), func(a mat.Symmetric) *mat.SymDense { return chain(u, jordan(a, other)) }}, nil
}

func (c cubic) PhiS(x, s mat.Symmetric) (cone.Operator, error) { return c.PhiX(s, x) }

func (cubic) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	u, x0, s0 := jordan(x, s), mat.DenseCopyOf(x), mat.DenseCopyOf(s)
	return func(a, b mat.Symmetric) *mat.SymDense {
		first := pathtest.Sum(jordan(a, s0), 1, jordan(x0, b))
		half := pathtest.Sum(chain(u, jordan(a, b)), 1, threeWays(first, u))
		return pathtest.Sym(pathtest.Sum(half, 1, half))
	}, nil
}

func TestExternalMapSolvesWithEveryDriver(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, optimum := generate.Optimal(uint64(seed), c, generate.Dimension(c)/2)
		want, _ := p.Objectives(optimum)
		for _, m := range []sdp.Method{longstep.Mehrotra{}, longstep.LongStep{}, longstep.TwoSided{}} {
			result, err := m.Run(t.Context(), p, sdp.Settings{Map: cubic{}})
			if err != nil {
				t.Fatal(err)
			}
			if result.Status != sdp.Optimal || math.Abs(result.PrimalObjective-want) > 1e-6*(1+math.Abs(want)) {
				t.Errorf("%T, cone %d: %s at %v, want %v: %s", m, seed, result.Status, result.PrimalObjective, want, result.Message)
			}
		}
	}
}
