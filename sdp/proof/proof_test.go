package proof_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/proof"
	"github.com/conepath/conepath/sdp/sdpa"
)

// planted returns a problem whose numbers no float64 holds, with its exact optimum and an optimal
// point to 200 bits. X and S are complementary, and each side has an interior.
func planted(rng *rand.Rand) (*sdp.RationalProblem, *big.Rat, sdp.WidePoint) {
	n, m := 2+rng.IntN(3), 2+rng.IntN(2)
	p := &sdp.RationalProblem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	matrix := func(entry func(i, j int) *big.Rat) (a sdp.RationalMatrix) {
		for i := range n {
			for j := range i + 1 {
				a = append(a, sdp.RationalEntry{Row: i, Col: j, Value: entry(i, j)})
			}
		}
		return a
	}
	// X = vvᵀ, and S = vᵀv·I − vvᵀ.
	v, square := make([]int64, n), int64(0)
	for i := range v {
		v[i] = 1 + rng.Int64N(5)
		square += v[i] * v[i]
	}
	unit := func(i, j int) int64 { return int64(1 - min(1, max(i-j, j-i))) }
	x := func(i, j int) *big.Rat { return big.NewRat(v[i]*v[j], 7) }
	s := func(i, j int) *big.Rat { return big.NewRat(square*unit(i, j)-v[i]*v[j], 3) }
	wide := func(r *big.Rat) *big.Float { return new(big.Float).SetPrec(200).SetRat(r) }
	point, optimum := sdp.WidePoint{X: make([][]*big.Float, 1), S: make([][]*big.Float, 1)}, new(big.Rat)
	for t := range n * n {
		point.X[0], point.S[0] = append(point.X[0], wide(x(t/n, t%n))), append(point.S[0], wide(s(t/n, t%n)))
	}
	p.C = matrix(s)
	for k := range m {
		// The first row is the trace. A multiple of I meets the others too.
		a := matrix(func(i, j int) *big.Rat { return big.NewRat(unit(i, j), 1) })
		if k > 0 {
			a = matrix(func(int, int) *big.Rat { return big.NewRat(rng.Int64N(199)-99, 10) })
			a[0].Value = new(big.Rat).Sub(a[0].Value, excess(a, x, big.NewRat(square, 7*int64(n))))
		}
		y, b := big.NewRat(rng.Int64N(19)-9, 11), new(big.Rat)
		for t, e := range a {
			b.Add(b, new(big.Rat).Mul(big.NewRat(2-unit(e.Row, e.Col), 1), new(big.Rat).Mul(e.Value, x(e.Row, e.Col))))
			p.C[t].Value.Add(p.C[t].Value, new(big.Rat).Mul(y, e.Value))
		}
		p.A, p.B, point.Y = append(p.A, a), append(p.B, b), append(point.Y, wide(y))
		optimum.Add(optimum, new(big.Rat).Mul(b, y))
	}
	return p, optimum, point
}

// excess returns what to take from the first entry of a, so that a•(X − mean·I) = 0, if that can be done.
func excess(a sdp.RationalMatrix, x func(i, j int) *big.Rat, mean *big.Rat) *big.Rat {
	sum := new(big.Rat)
	for _, e := range a {
		d := x(e.Row, e.Col)
		if e.Row == e.Col {
			d.Sub(d, mean)
		} else {
			d.Add(d, d)
		}
		sum.Add(sum, d.Mul(d, e.Value))
	}
	if first := new(big.Rat).Sub(x(0, 0), mean); first.Sign() != 0 {
		return sum.Quo(sum, first)
	}
	return new(big.Rat)
}

// width returns how far apart the bounds are, after it has compared them with the optimum exactly.
func width(t *testing.T, found sdp.Proof, err error, optimum *big.Rat) float64 {
	t.Helper()
	beyond := func(bound *big.Float, side int) bool {
		if bound == nil {
			return false
		}
		exact, _ := bound.Rat(nil)
		return exact.Cmp(optimum) == side
	}
	if err != nil || found.Infeasible != "" || beyond(found.Lower, +1) || beyond(found.Upper, -1) {
		t.Fatalf("the optimum is %s, and the proof says %+v, %v", optimum.FloatString(20), found, err)
	}
	if found.Lower == nil || found.Upper == nil {
		return math.Inf(1)
	}
	w, _ := new(big.Float).Sub(found.Upper, found.Lower).Float64()
	return w
}

func TestBoundsHoldInExactRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const trials = 40
	tight := 0
	for range trials {
		p, optimum, point := planted(rng)
		rough, err := proof.Check(t.Context(), p, point.Rounded(p.Cone), proof.Options{})
		inFloats := width(t, rough, err, optimum)
		fine, err := proof.Check(t.Context(), p, point, proof.Options{})
		if width(t, fine, err, optimum) < 1e-50 && inFloats < 1e-8 {
			tight++
		}
	}
	if tight < trials*9/10 {
		t.Errorf("only %d of %d points on the boundary got tight bounds", tight, trials)
	}
}

func TestSpoiltPointsProveNothingFalse(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	trials, both := 120, 0
	if testing.Short() {
		trials = 30
	}
	for range trials {
		p, optimum, wide := planted(rng)
		point, n := wide.Rounded(p.Cone), p.Cone[0].Order
		noise := math.Pow(10, float64(rng.IntN(19)-17))
		for i := range point.Y {
			point.Y[i] += noise * rng.NormFloat64()
		}
		for i := range n {
			for j := range i + 1 {
				point.X.Set(0, i, j, point.X.At(0, i, j)+noise*rng.NormFloat64())
			}
		}
		sizes := []float64{0, -1, 1e-300, 1e150, 1e300}
		switch size := sizes[rng.IntN(len(sizes))]; rng.IntN(8) {
		case 0:
			point.X.Scale(size)
		case 1:
			point.S.Scale(size)
		case 2:
			point.Y[0] *= size
		}
		found, err := proof.Check(t.Context(), p, point, proof.Options{})
		if !math.IsInf(width(t, found, err, optimum), 1) {
			both++
		}
	}
	if both < trials/2 {
		t.Errorf("only %d of %d points got both bounds, which tests too little", both, trials)
	}
}

func read(t *testing.T, lines string) (*sdp.Problem, *sdp.RationalProblem) {
	t.Helper()
	p, exact, err := sdpa.ReadExact(strings.NewReader(strings.ReplaceAll(lines, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return p, exact()
}

func TestProblemsWithoutAnInterior(t *testing.T) {
	for name, test := range map[string]struct{ file, optimum string }{
		"dependent rows":      {"3;1;2;0.1 0.2 0.3;0 1 1 2 1;1 1 1 1 1;2 1 2 2 0.5;3 1 1 1 1;3 1 2 2 0.5", "-0.4"},
		"a multiple of a row": {"2;1;2;1 0.123456789012;0 1 1 2 1;1 1 1 1 1;1 1 2 2 1;2 1 1 1 0.123456789012;2 1 2 2 0.123456789012", "-1"},
		"a free variable":     {"2;2;2 -2;1 0.3;0 1 1 2 1;0 2 1 1 -0.1;0 2 2 2 0.1;1 1 1 1 1;1 1 2 2 1;2 2 1 1 1;2 2 2 2 -1", "-0.97"},
		"a zero diagonal":     {"2;1;2;0 0.7;0 1 1 2 1;0 1 2 2 3;1 1 1 1 1;2 1 2 2 1", "-2.1"},
		"a face of rank one":  {"3;1;2;0 0.1 0.1;0 1 1 2 1;1 1 1 1 1;1 1 1 2 1;1 1 2 2 1;2 1 1 1 1;3 1 2 2 1", "0.2"},
	} {
		t.Run(name, func(t *testing.T) {
			p, exact := read(t, test.file)
			result, err := conepath.Solve(t.Context(), p, conepath.Options{Certify: true, Rational: func() *sdp.RationalProblem { return exact }})
			if err != nil {
				t.Fatal(err)
			}
			optimum, _ := new(big.Rat).SetString(test.optimum)
			if w := width(t, *result.Proof, nil, optimum); w > 1e-5 {
				t.Errorf("bounds %v apart: %+v", w, *result.Proof)
			}
		})
	}
}

// Each problem is feasible or not by less than a float64 can see.
func TestTheDecimalsDecide(t *testing.T) {
	const above, below = "0.10000000000000000001", "0.09999999999999999999"
	for _, test := range []struct {
		file, solution string
		want           sdp.Status
	}{
		{"1;1;-2;0;0 1 1 1 @;0 1 2 2 -0.1;1 1 1 1 1;1 1 2 2 -1", "0;2 1 1 1 1e20;2 1 2 2 1e20", sdp.DualInfeasible},
		{"2;1;-1;@ 0.1;1 1 1 1 1;2 1 1 1 1", "-1e20 1e20", sdp.PrimalInfeasible},
	} {
		for _, number := range []string{above, "0.1", below} {
			p, exact := read(t, strings.ReplaceAll(test.file, "@", number))
			point, err := sdpa.ReadSolution(strings.NewReader(strings.ReplaceAll(test.solution, ";", "\n")), p)
			if err != nil {
				t.Fatal(err)
			}
			found, err := proof.Check(t.Context(), exact, point, proof.Options{})
			if err != nil || (found.Infeasible == test.want) != (number == above) {
				t.Errorf("%s with %s: %+v, %v", test.file, number, found, err)
			}
		}
	}
}

func TestBadInputAndLimits(t *testing.T) {
	p, _, wide := planted(rand.New(rand.NewPCG(3, 3)))
	point := wide.Rounded(p.Cone)
	short, holed, outside := wide, wide, *p
	short.X = nil
	holed.Y = make([]*big.Float, len(wide.Y))
	outside.C = append(slices.Clone(p.C), sdp.RationalEntry{Row: 9, Value: new(big.Rat)})
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	failure := func(_ sdp.Proof, err error) error { return err }
	none := proof.Options{}
	for want, err := range map[string]error{
		"problem is nil":  failure(proof.Check(t.Context(), (*sdp.Problem)(nil), point, none)),
		"outside block":   failure(proof.Check(t.Context(), &outside, point, none)),
		"have the blocks": failure(proof.Check(t.Context(), p, short, none)),
		"point is nil":    failure(proof.Check(t.Context(), p, holed, none)),
		"y has 0 numbers": failure(proof.Check(t.Context(), p, sdp.Point{}, none)),
		"canceled":        failure(proof.Check(stopped, p, point, none)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := proof.Check(t.Context(), p, point, proof.Options{MaxMemory: 100}); !errors.Is(err, conepath.ErrMemory) {
		t.Errorf("in 100 bytes: %v", err)
	}
}

// Only the sum of two constraints shows that X·(1, −1, 0) = 0, and the given X is well off that face.
func TestInsidePointShowsTheFace(t *testing.T) {
	p, exact := read(t, "3;1;3;2 -2 1;0 1 1 3 1;1 1 1 1 1;1 1 2 2 1;2 1 1 2 -1;3 1 3 3 1")
	point := sdp.Point{X: p.Cone.Identity(), Y: []float64{-2, 0, -2}, S: p.Cone.Identity()}
	inside := p.Cone.Identity()
	inside.Set(0, 0, 1, 1-1e-11)
	asked := 0
	found, err := proof.Check(t.Context(), exact, point, proof.Options{Inside: func(int64) *cone.Element { asked++; return inside }})
	if w := width(t, found, err, big.NewRat(-2, 1)); asked != 1 || math.IsInf(w, 1) {
		t.Errorf("asked %d times, and got %+v", asked, found)
	}
}
