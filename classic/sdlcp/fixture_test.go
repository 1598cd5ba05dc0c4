package sdlcp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

var mixed = cone.Cone{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.PSD, Order: 2}}

func psd(n int) cone.Cone { return cone.Cone{{Kind: cone.PSD, Order: n}} }

func orthant(values ...float64) *cone.Element {
	x := cone.Cone{{Kind: cone.Nonnegative, Order: len(values)}}.Zero()
	copy(x.Raw(0), values)
	return x
}

func symmetric(values ...float64) *cone.Element {
	x := psd(int(math.Sqrt(float64(len(values))))).Zero()
	copy(x.Raw(0), values)
	return x
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func random(rng *rand.Rand, c cone.Cone) *cone.Element {
	x := c.Zero()
	for k, b := range c {
		for i := range b.Order {
			for j := range i + 1 {
				if b.Kind == cone.PSD || i == j {
					x.Set(k, i, j, rng.NormFloat64())
				}
			}
		}
	}
	return x
}

// spectral applies f to the eigenvalues of a.
func spectral(a mat.Symmetric, f func(float64) float64) *mat.SymDense {
	var eig mat.EigenSym
	var vectors mat.Dense
	eig.Factorize(a, true)
	eig.VectorsTo(&vectors)
	result := mat.NewSymDense(a.SymmetricDim(), nil)
	for i, value := range eig.Values(nil) {
		result.SymRankOne(result, f(value), vectors.ColView(i))
	}
	return result
}

func blockwise(x *cone.Element, f func(float64) float64) *cone.Element {
	y := x.Cone().Zero()
	for k := range x.Cone() {
		y.SetBlock(k, spectral(x.Block(k), f))
	}
	return y
}

func times(alpha float64) sdlcp.Operator {
	return func(dst, x *cone.Element) { dst.AddScaled(alpha, x) }
}

func apply(op sdlcp.Operator, x *cone.Element) *cone.Element {
	dst := x.Cone().Zero()
	op(dst, x)
	return dst
}

func distance(a, b *cone.Element) float64 {
	a = a.Clone()
	a.AddScaled(-1, b)
	return a.Norm()
}

// monotone returns shift·I plus a skew operator that couples all the blocks.
func monotone(rng *rand.Rand, c cone.Cone, shift float64) sdlcp.Operator {
	var pairs [][2]*cone.Element
	for range c.Order() {
		u, v := random(rng, c), random(rng, c)
		u.Scale(2 / u.Norm() / v.Norm())
		pairs = append(pairs, [2]*cone.Element{u, v})
	}
	return func(dst, x *cone.Element) {
		dst.AddScaled(shift, x)
		for _, p := range pairs {
			dst.AddScaled(p[0].Dot(x), p[1])
			dst.AddScaled(-p[1].Dot(x), p[0])
		}
	}
}

// planted returns a strongly monotone L that is not symmetric, a q, and the one
// solution: the two signed parts of a random element.
func planted(seed uint64, c cone.Cone) (sdlcp.Operator, *cone.Element, sdlcp.Pair) {
	rng := rand.New(rand.NewPCG(seed, 0))
	l, z := monotone(rng, c, 0.3), random(rng, c)
	want := sdlcp.Pair{
		X: blockwise(z, func(v float64) float64 { return max(v, 0) }),
		S: blockwise(z, func(v float64) float64 { return max(-v, 0) }),
	}
	q := want.S.Clone()
	q.AddScaled(-1, apply(l, want.X))
	return l, q, want
}

func solve(t testing.TB, p *sdlcp.Problem, settings sdlcp.Settings) sdlcp.Result {
	t.Helper()
	result, err := sdlcp.Solve(t.Context(), p, settings)
	if err != nil || result.Status != sdp.Optimal {
		t.Fatalf("status %q (%s) after %d iterations, with errors %v; error %v", result.Status, result.Message, result.Iterations, result.Errors, err)
	}
	return result
}
