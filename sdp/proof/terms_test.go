package proof

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// These tests hand the checker what the search never would. Each fails without the error term, or
// the condition, that it names. Four terms have no such test:
//
//   - underflow, and the limits of maxPower that it rests on. A scaled row has an entry near 1, so
//     the room that [above] leaves in γ is far larger, and no input can tell the two apart.
//   - The Nextafter in dominatesExactly, which the room of above hides in the same way.
//   - Either half of |a| + |L||L|ᵀ. Where dominance is in doubt the halves are equal, and γ has
//     room for a factor of two.
//   - The factor 2 in the primal's margin, which the search for δ as a power of two can hide. That it
//     is at least 1 is tested.

func rat(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

func num(v float64) *number { return newNumber(big.NewFloat(v)) }

func linear(constant float64, coefficients ...float64) form {
	f := form{constant: num(constant)}
	for at, v := range coefficients {
		if v != 0 {
			f.terms = append(f.terms, term{at, num(v)})
		}
	}
	return f
}

func newChecker(bits uint) *checker { return &checker{new(dense.Engine), bits} }

func dataOf[Problem *sdp.Problem | *sdp.RationalProblem](t *testing.T, p Problem) *data {
	t.Helper()
	shape, scale, next, err := numbersOf(p)
	if err != nil {
		t.Fatal(err)
	}
	d, err := newData(shape, scale, next)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// proved restricts a side, and has each group proved independent with the given λ.
func proved(t *testing.T, s *side, face []null, lambda float64) *restriction {
	t.Helper()
	r := s.restrict(face)
	for _, g := range r.groups {
		if !newChecker(0).independent(g, g.roundedGram(), lambda) {
			t.Fatal("the equations were not proved independent")
		}
	}
	return r
}

func TestAboveCoversASumThatLosesEveryTerm(t *testing.T) {
	sum := 1.0
	for range 1000 {
		sum += roundoff
	}
	if tiny := 0x1p-600; above(sum) < 1+1000*roundoff || above(tiny*tiny) == 0 {
		t.Error("above is below")
	}
}

// With a margin that is exactly too large, only a rounding error could make A − LLᵀ look dominant.
func TestDominanceAllowsForTheProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		n := []int{2, 3, 9}[trial%3]
		a, l := dense.New(n, n), dense.New(n, n)
		for i := range n {
			for j := range i + 1 {
				if (j == 0) == (trial%2 == 0) { // the first column alone, or all others
					l.Set(i, j, 1+rng.Float64())
				}
			}
			for j := range i + 1 {
				a.Set(i, j, dense.Dot(l.Row(i), l.Row(j)))
			}
			a.Set(i, i, a.At(i, i)*(1+0x1p-48)+0x1p-60)
		}
		last, room := n-1, new(big.Rat)
		for j := range n {
			e := rat(a.At(last, j))
			for k := range n {
				e.Sub(e, new(big.Rat).Mul(rat(l.At(last, k)), rat(l.At(j, k))))
			}
			if j < last {
				e.Neg(e.Abs(e))
			}
			room.Add(room, e)
		}
		margin := make([]float64, n)
		margin[last], _ = room.Float64()
		if margin[last] = max(0, math.Nextafter(margin[last], 1)); dominates(new(dense.Engine), a, l, margin) {
			t.Fatalf("trial %d: dominant by a margin that it does not have", trial)
		}
	}
}

func TestDominanceAllowsForALongSum(t *testing.T) {
	// The last row of L has the square 1 + 49u, of which a plain sum keeps 1.
	const n = 100
	a, l := dense.New(n, n), dense.New(n, n)
	a.AddToDiagonal(1 + 32*roundoff)
	for j := 2; j < n; j++ {
		l.Set(n-1, j, 0x1p-27)
	}
	if l.Set(n-1, 1, 1); dominates(new(dense.Engine), a, l, make([]float64, n)) {
		t.Error("a negative diagonal entry dominates")
	}
}

func TestDominanceNeedsTheMarginAndTheOtherEntries(t *testing.T) {
	for _, test := range []struct {
		off, margin float64
		want        bool
	}{{0.5, 0.25, true}, {0.5, 0.5, false}, {-1, 0, false}, {math.NaN(), 0, false}} {
		a, margin := []float64{1, 0, test.off, 1}, []float64{test.margin, 0}
		entry := func(i, j int) *big.Float { return big.NewFloat(a[2*i+j]) }
		l := [][]*big.Int{{new(big.Int)}, {new(big.Int), new(big.Int)}}
		if !math.IsNaN(test.off) && dominatesExactly(new(dense.Engine), entry, l, 60, margin) != test.want {
			t.Errorf("exactly: %+v", test)
		}
		if dominates(new(dense.Engine), dense.Square(2, a), dense.New(2, 2), margin) != test.want {
			t.Errorf("in floats: %+v", test)
		}
	}
}

func TestDefiniteScalesItsMargin(t *testing.T) {
	for _, size := range []float64{1, 0x1p-80, 0x1p80, 0x1p-700} {
		m := submatrix{vector{near: []float64{2 * size, 0, size, 2 * size}}, block{0, 2}, upTo(2)} // λmin is size
		for _, bits := range []uint{0, 128} {
			c := newChecker(bits)
			if c.definite(m, []float64{size, size}) || c.definite(m, []float64{size / 2, size / 2}) != (bits > 0 || size != 0x1p-700) {
				t.Errorf("size %g in %d bits", size, bits)
			}
		}
	}
}

func TestUnfinishedProductProvesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	e := dense.NewEngine(ctx, 1)
	defer e.Close()
	if dominates(e, dense.Square(2, []float64{1, 0, 0, 1}), dense.New(2, 2), make([]float64, 2)) {
		t.Error("a product was trusted after the context had ended")
	}
}

func TestGramAllowsForItsRounding(t *testing.T) {
	// Each product after the first is lost when it is added.
	row := make([]float64, 1000)
	for j := range row {
		row[j] = 0x1p-27
	}
	row[0] = 1
	g := newGroups([]form{linear(0, row...)}, len(row))[0]
	rough := g.roundedGram()
	lost := exactly().Sub(g.exactGram().exact[0], big.NewFloat(rough.near[0]))
	if lost.Sign() == 0 || math.Abs(rounded(lost)) > rough.margin[0] {
		t.Errorf("the sum errs by %v, and the margin is %v", lost, rough.margin[0])
	}
	if rough.margin[0] = 0.5; newChecker(0).independent(g, rough, 0.75) {
		t.Error("λ was proved without the margin, or without λ")
	}
}

func TestDistanceCoversAnIllConditionedSystem(t *testing.T) {
	// The only solution is (−1, 1), and the residual at zero is tiny.
	const e = 0x1p-12
	for _, size := range []float64{1, 0x1p-30} {
		groups := newGroups([]form{linear(0, size, size), linear(-e*size, size, size+e*size)}, 2)
		g, origin := groups[0], vector{near: make([]float64, 2)}
		if len(groups) != 1 || !math.IsInf(distance(groups, origin), 1) {
			t.Fatal("a distance without a proof of independence")
		}
		if c := newChecker(0); c.independent(g, g.roundedGram(), e*e) || !c.independent(g, g.roundedGram(), e*e/5) {
			t.Fatal("λmin is about e²/4")
		}
		if delta := distance(groups, origin); delta < math.Sqrt2 || delta > 8 {
			t.Errorf("δ = %v", delta)
		}
	}
}

func TestOnlyExactRelationsDropARow(t *testing.T) {
	minus, place := num(-1), make(combiner, 2)
	g := newGroups([]form{linear(1, 1, 1), linear(1, 1, 1), linear(1+0x1p-52, 1, 1), linear(1, 1, 1+0x1p-52)}, 2)[0]
	for name, weights := range map[string][]term{
		"another constant": {{2, one}, {0, minus}}, "another coefficient": {{3, one}, {0, minus}},
		"itself": {{0, one}, {0, minus}}, "no weight": {{2, zero}, {0, one}, {1, minus}},
	} {
		if g.drop(weights, place) {
			t.Fatalf("dropped by %s", name)
		}
	}
	if !g.drop([]term{{1, one}, {0, minus}}, place) || g.drop([]term{{0, one}, {1, minus}}, place) {
		t.Error("just one of two equal rows must go")
	}
}

func TestBoundAllowsForTheResidual(t *testing.T) {
	// min X₁₁, with X₁₂ = b, X₁₁ = 1 and X₂₂ = 1, from the given X.
	bound := func(b float64, x ...float64) *big.Float {
		d := dataOf(t, &sdp.Problem{
			Cone: cone.Cone{{Kind: cone.PSD, Order: 2}}, C: sdp.Matrix{{Value: 1}},
			A: []sdp.Matrix{{{Col: 1, Value: 0.5}}, {{Value: 1}}, {{Row: 1, Col: 1, Value: 1}}}, B: []float64{b, 1, 1},
		})
		return newChecker(0).bound(proved(t, d.primal(false), nil, 0.99), vector{near: x})
	}
	if v := bound(0, 0.99, 0, 0, 0.99); v == nil || v.Cmp(big.NewFloat(1)) < 0 {
		t.Errorf("the objective's slope: a bound of %v, and the optimum is 1", v)
	}
	if bound(1.001, 1, 0, 0.999, 1) != nil || bound(1.001, 0, 0, 0, 0) != nil {
		t.Error("the primal's margin: a bound, and no X is feasible")
	}
}

func TestDualMarginAndFace(t *testing.T) {
	// M = diag(u − 1, c − u), held to the face where its first entry is zero.
	bound := func(c, u float64, face ...null) *big.Float {
		d := dataOf(t, &sdp.Problem{
			Cone: cone.Cone{{Kind: cone.PSD, Order: 2}}, C: sdp.Matrix{{Value: -1}, {Row: 1, Col: 1, Value: c}},
			A: []sdp.Matrix{{{Value: 1}, {Row: 1, Col: 1, Value: -1}}}, B: []float64{1},
		})
		return newChecker(0).bound(proved(t, d.dual(false), face, 0.99), vector{near: []float64{u}})
	}
	first := null{0, []term{{0, one}}}
	if v := bound(2, 0.99, first); v == nil || v.Cmp(big.NewFloat(1)) < 0 {
		t.Errorf("a bound of %v, and the optimum is 1", v)
	}
	if v := bound(0.999, 0.99, first); v != nil {
		t.Errorf("the dual's margin: a bound of %v, and no u is feasible", v)
	}
	// Neither of these is a basis with the kept rows, so neither may hide a negative entry.
	if bound(2, 0, null{0, []term{{0, zero}}}) != nil || bound(2, 0, null{0, []term{{0, one}, {0, num(-1)}}}) != nil {
		t.Error("a null vector without a pivot removed a row")
	}
}

func TestBoundIsRoundedUp(t *testing.T) {
	for k := int64(3); k < 30; k += 2 {
		value := big.NewRat(1, k)
		d := dataOf(t, &sdp.RationalProblem{Cone: cone.Cone{{Kind: cone.PSD, Order: 1}}, C: sdp.RationalMatrix{{Value: value}}})
		v, _ := newChecker(0).bound(d.primal(false).restrict(nil), vector{near: []float64{1}}).Rat(nil)
		if v.Cmp(value) < 0 {
			t.Errorf("%v is below %v", v, value)
		}
	}
}
