package cluster

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// everyForm returns m constraints that touch some blocks each, and an operator of every form.
func everyForm(m, free int) (*sdp.Problem, []schur.Operator) {
	c := cone.Cone{
		{Order: 9}, {Order: 5}, {Kind: cone.Hermitian, Order: 6}, {Kind: cone.Nonnegative, Order: 60},
		{Kind: cone.SecondOrder, Order: 4}, {Kind: cone.SecondOrder, Order: 12},
	}
	p, point := generate.Feasible(uint64(m), c, m)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range p.A {
		p.A[i] = slices.DeleteFunc(p.A[i], func(e sdp.Entry) bool {
			return (i+e.Block)%5 == 0 || (e.Block == 0 || e.Block == 3 && e.Row > 7) && random.IntN(2+i%9+e.Block*3) > 0
		})
		for j := i % 2; j < free; j += 1 + i%3 {
			p.A[i] = append(p.A[i], sdp.Entry{Block: len(c), Row: j, Col: j, Value: random.NormFloat64()})
		}
	}
	square := func(x *cone.Element, k int) dense.Matrix { return dense.Square(c[k].Order, x.Raw(k)) }
	weights := dense.New(5, 5)
	floats.AddConst(1, floats.MulTo(weights.Data, point.S.Raw(1), point.S.Raw(1)))
	operators := []schur.Operator{
		{Terms: []schur.Term{{U: square(point.X, 0), V: square(point.S, 0)}, {U: square(point.S, 0), V: square(point.S, 0)}}},
		{Z: square(point.X, 1), K: weights},
		{Terms: []schur.Term{{U: square(point.X, 2), V: square(point.S, 2)}}},
		{Weights: point.X.Raw(3)},
		{Dense: dense.FromMatrix(square(point.X, 0).View(0, 0, 4, 4).Sym()).Data},
		{Weights: point.S.Raw(3)[:12], LowRank: []schur.RankOne{{Sign: 1, V: point.X.Raw(5)}, {Sign: -1, V: slices.Repeat([]float64{0.01}, 12)}}},
	}
	if free > 0 {
		p.Cone, operators = append(p.Cone, cone.Block{Kind: cone.Free, Order: free}), append(operators, schur.Operator{})
	}
	return p, operators
}

// A trial is a factor on the cluster, and the matrix as one process forms it.
type trial struct {
	*remote
	whole *mat.SymDense
}

func newTrial(t *testing.T, l *Leader, m, free, threads int) trial {
	const shift = 1e-3 // enough to see
	p, operators := everyForm(m, free)
	e := dense.NewEngine(t.Context(), threads)
	t.Cleanup(e.Close)
	matrix := schur.New(pattern.New(p, nil), threads)
	r := l.open(p, matrix.Strips())
	// The corner of a border has a shift of its own. The second factorisation finds the first in its way.
	share := shift * float64(1-min(free, 1))
	if err := errors.Join(r.Factor(e, operators, 1, 3), r.Factor(e, operators, share, 0.5)); err != nil {
		t.Fatal(err)
	}
	matrix.Assemble(e, operators)
	matrix.Shift(share)
	matrix.FillDense()
	e.MirrorLower(matrix.Dense())
	return trial{r, matrix.Dense().Sym()}
}

func (c trial) check(t *testing.T) {
	t.Helper()
	want := make([]float64, c.whole.SymmetricDim())
	for i := range want {
		want[i] = math.Sin(float64(1 + i))
	}
	var x mat.VecDense
	x.MulVec(c.whole, mat.NewVecDense(len(want), want))
	if c.Invert(x.RawVector().Data); !floats.EqualApprox(x.RawVector().Data, want, 1e-8) {
		_, ranks := c.Place()
		t.Errorf("order %d on %d ranks: the solution is off by %.1e", len(want), ranks, floats.Distance(x.RawVector().Data, want, 2))
	}
}

func TestRanksSolveWithTheMatrixOfOneProcess(t *testing.T) {
	for _, ranks := range []int{1, 3, 4, 6} {
		_, l := start(t.Context(), t, ranks)
		// The ranks hold one matrix at a time, so each of these is brought back.
		for _, c := range []trial{newTrial(t, l, 7, 0, 1), newTrial(t, l, 101, 0, 3), newTrial(t, l, 70, 35, 1)} {
			c.check(t)
		}
	}
}

func TestAFailedFactorisationLeavesTheRanksInStep(t *testing.T) {
	_, l := start(t.Context(), t, 4)
	c := newTrial(t, l, 70, 0, 1)
	operators, shift := c.operators, c.shift
	for _, weight := range []float64{-1e9, math.NaN()} {
		bad := slices.Clone(operators)
		bad[5].Weights = slices.Repeat([]float64{weight}, 12)
		if err := c.Factor(c.engine, bad, 0, 0); !errors.As(err, new(*dense.PivotError)) {
			t.Errorf("with weights of %g the error is %v", weight, err)
		}
	}
	if err := c.Factor(c.engine, operators, shift, 0); err != nil {
		t.Fatal(err)
	}
	c.check(t)
}

func TestAnyRankStopsTheRun(t *testing.T) {
	for _, byLeader := range []bool{true, false} {
		last, stop := context.WithCancel(t.Context())
		ctx, l := start(last, t, 3)
		t.Cleanup(stop)
		if byLeader {
			stop = l.stop
		}
		got, err := conepath.Solve(ctx, generate.Theta(1, 12, 40), conepath.Options{Threads: 1, Observer: func(p sdp.Progress) {
			if p.Iteration == 2 {
				stop()
			}
		}})
		if err != nil || got.Status != sdp.Canceled || got.Iterations != 2 {
			t.Errorf("got %s after %d iterations: %v", got.Status, got.Iterations, err)
		}
	}
}

func TestSolvesAreThoseOfOneProcess(t *testing.T) {
	mixed, _ := generate.Optimal(1, cone.Cone{{Order: 8}, {Kind: cone.Nonnegative, Order: 9}, {Kind: cone.SecondOrder, Order: 10}, {Kind: cone.Hermitian, Order: 4}}, 36)
	for name, c := range map[string]struct {
		p      *sdp.Problem
		opts   conepath.Options
		spread bool
	}{
		"default": {mixed, conepath.Options{}, true},
		"sqrt":    {mixed, conepath.Options{Map: centralmap.Sqrt()}, true},
		"general": {generate.Theta(1, 6, 7), conepath.Options{Scaling: scaling.Identity()}, false},
		"sparse":  {generate.Chain(1, 70, 3), conepath.Options{}, false},
	} {
		c.opts.Method, c.opts.Threads = longstep.Mehrotra{}, 1
		ctx, l := start(t.Context(), t, 2)
		want, _ := conepath.Solve(t.Context(), c.p, c.opts)
		got, err := conepath.Solve(ctx, c.p, c.opts)
		if err != nil || got.Status != sdp.Optimal || got.Iterations > want.Iterations+2 || l.opened > 0 != c.spread ||
			math.Abs(got.PrimalObjective-want.PrimalObjective) > 1e-6*(1+math.Abs(want.PrimalObjective)) {
			t.Errorf("%s: %s at %v after %d iterations with %d matrices spread, want %v after %d: %v",
				name, got.Status, got.PrimalObjective, got.Iterations, l.opened, want.PrimalObjective, want.Iterations, err)
		}
	}
}

func TestAGramMatrixIsSpread(t *testing.T) {
	if testing.Short() {
		t.Skip("only a large one is")
	}
	const order, width = 1030, 1100
	random, vectors := rand.New(rand.NewPCG(3, 4)), make([]gram.Vector, order)
	for i := range vectors {
		for c := i % 10; c < width; c += 1 + random.IntN(40) {
			vectors[i].Columns, vectors[i].Values = append(vectors[i].Columns, int32(c)), append(vectors[i].Values, random.NormFloat64())
		}
	}
	leftOut := make([]bool, order)
	leftOut[5], leftOut[700], vectors[700] = true, true, gram.Vector{}
	solve := func() []float64 {
		g, err := gram.New(new(dense.Engine), vectors, math.MaxInt64)
		if err = errors.Join(err, g.Factor(1e-3, leftOut)); err != nil {
			t.Fatal(err)
		}
		x := slices.Repeat([]float64{1}, order)
		g.Solve(x)
		return append(x, g.Distance(5), g.Distance(700), g.Distance(order-1))
	}
	want := solve()
	_, l := start(t.Context(), t, 2)
	gram.Spread = l.FactorGram
	defer func() { gram.Spread = nil }()
	if got := solve(); l.opened != 1 || !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("%d matrices were spread, and the solution is off by %.1e", l.opened, floats.Distance(got, want, 2))
	}
}

func TestEachRoundIsEven(t *testing.T) {
	const order, ranks = 20_000, 6
	cycles := make([]float64, order)
	for j := range cycles {
		if cycles[j] = float64(order - j); j < 120 { // dense constraints, which would all fall in one tile
			cycles[j] *= 1000
		}
	}
	cuts, elapsed := deal(cycles, ranks), 0.0
	for round := cuts; len(round) > 1; round = round[ranks:] {
		slowest := 0.0
		for r := range ranks {
			slowest = max(slowest, floats.Sum(cycles[round[r]:round[r+1]]))
		}
		elapsed += slowest
	}
	if ideal := floats.Sum(cycles) / ranks; elapsed > 1.05*ideal || cuts[len(cuts)-1] != order || widest(cuts) > cyclic.StripWidth(order, ranks) {
		t.Errorf("the rounds take %.2f times the ideal, end at %d, and have a strip of %d", elapsed/ideal, cuts[len(cuts)-1], widest(cuts))
	}
}
