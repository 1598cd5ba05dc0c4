package conepath_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/proof"
	"github.com/conepath/conepath/sdp/sdpa"
)

var (
	huntCount = flag.Int("hunt", 600, "the number of problems that TestHunt generates")
	huntFirst = flag.Int("hunt.first", 0, "the seed of the first of them")
	huntKeep  = flag.String("hunt.keep", "", "a folder for those that get a false status, or none")
)

// A quarry is a generated problem and the truth about it.
type quarry struct {
	*sdp.Problem
	family, recipe string
	// truth is the one decisive status that is not false, if there is one, and value
	// the optimum.
	truth sdp.Status
	value float64
	// tame problems are well posed, and nearly all must get that status.
	tame bool
}

func randomCone(r *rand.Rand) cone.Cone {
	c := cone.Cone{{Kind: cone.PSD, Order: 2 + r.IntN(6)}}
	for range r.IntN(3) {
		c = append(c, cone.Block{Kind: cone.Kind(r.IntN(2)), Order: 1 + r.IntN(5)})
	}
	return c
}

// anyCone returns a few blocks of any kinds. Now and then a norm is long.
func anyCone(r *rand.Rand) (c cone.Cone) {
	for count := 1 + r.IntN(4); len(c) < count || c.Degree() < 2; {
		b := cone.Block{Kind: cone.Kind(r.IntN(6)), Order: 1 + r.IntN(4)}
		switch b.Kind {
		case cone.SecondOrder, cone.Rotated:
			b.Order += 1 + r.IntN(20)*(r.IntN(4)/3)
		case cone.Hermitian:
			b.Order *= 2
		default:
		}
		c = append(c, b)
	}
	return c
}

// breedKinds is breed with every kind of block. A problem that it plants has them from the start,
// and an ill-posed one is restated in them.
func breedKinds(seed uint64) quarry {
	q := breedOn(seed, anyCone)
	if !q.tame {
		q.Problem = generate.Norms(q.Problem, q.family != "distant" || !strings.Contains(q.recipe, "scaled")) // see restate
		q.Problem = generate.Complex(seed, q.Problem)
	}
	// In a large problem the method itself gets the free variables.
	if q.tame && seed%5 == 0 && slices.ContainsFunc(q.Cone, func(b cone.Block) bool { return b.Kind == cone.Free }) && len(q.C) > 0 {
		q.Problem, q.recipe = generate.Pad(q.Problem, 10_000), q.recipe+", padded"
	}
	return q
}

func breed(seed uint64) quarry { return breedOn(seed, randomCone) }

func breedOn(seed uint64, draw func(*rand.Rand) cone.Cone) quarry {
	r := rand.New(rand.NewPCG(seed, 1))
	c := draw(r)
	m, depth := 1+r.IntN(generate.Dimension(c)-1), 1+r.IntN(3)
	var q quarry
	planted := func(family string, truth sdp.Status, build func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point)) {
		p, point := build(seed, c, m)
		q = quarry{Problem: p, family: family, truth: truth, value: p.C.Dot(point.X), tame: true}
	}
	switch seed % 12 {
	case 0, 1, 2:
		planted("optimal", sdp.Optimal, generate.Optimal)
	case 3, 4:
		planted("degenerate", sdp.Optimal, generate.Degenerate)
	case 5:
		planted("primal infeasible", sdp.PrimalInfeasible, generate.PrimalInfeasible)
	case 6:
		planted("singular ray", sdp.PrimalInfeasible, generate.SingularPrimalRay)
	case 7:
		planted("singular ray", sdp.DualInfeasible, generate.SingularDualRay)
	case 8:
		planted("dual infeasible", sdp.DualInfeasible, generate.DualInfeasible)
	case 9:
		q = quarry{family: "distant", truth: sdp.Optimal}
		q.Problem, q.value = generate.Distant(float64(2+r.IntN(30)), depth+r.IntN(2))
	case 10:
		q = quarry{Problem: generate.Gap(seed, depth), family: "gap"}
	case 11:
		q = quarry{Problem: generate.WeaklyPrimalInfeasible(seed, depth), family: "weakly infeasible", truth: sdp.PrimalInfeasible}
		if r.IntN(2) == 0 {
			q.Problem, q.truth = generate.WeaklyDualInfeasible(seed, depth), sdp.DualInfeasible
		}
	}
	q.recipe = fmt.Sprintf("%s (depth %d)", q.family, depth)
	q.restate(r)
	return q
}

// restate applies a random few of the changes that keep a problem's answer.
func (q *quarry) restate(r *rand.Rand) {
	maybe := func(name string, allowed bool, change func(seed uint64, p *sdp.Problem) *sdp.Problem) {
		if seed := r.Uint64(); seed%4 == 0 && allowed {
			q.Problem, q.recipe = change(seed, q.Problem), q.recipe+", "+name
		}
	}
	type problem = *sdp.Problem
	// Rounding would turn an ill-posed problem into a well-posed one.
	// It would also decide a problem whose solution is huge and whose rows are mixed.
	stable := q.tame || q.family == "distant"
	maybe("disguised", math.Abs(q.value) < 1e12, generate.Disguise)
	stable = stable && (q.tame || !strings.Contains(q.recipe, "disguised"))
	maybe("loose bound", q.tame && q.truth == sdp.Optimal, func(_ uint64, p problem) problem { return generate.Bound(p, 1e10) })
	maybe("free variable", q.tame, generate.Free)
	if r.IntN(2) == 0 { // the two together can make a duality gap
		maybe("zero row of X", q.tame && q.truth != sdp.DualInfeasible, generate.ZeroRowOfX)
	} else {
		maybe("zero row of S", q.tame && q.truth != sdp.PrimalInfeasible, generate.ZeroRowOfS)
	}
	maybe("repeats", true, func(seed uint64, p problem) problem { return generate.Redundant(seed, p, 3, r.IntN(2)) })
	maybe("combinations", q.tame, func(seed uint64, p problem) problem { return generate.Redundant(seed, p, 4, 3) })
	maybe("merged", true, func(_ uint64, p problem) problem { return generate.Merge(basic(p)) })
	maybe("rows scaled", stable, func(seed uint64, p problem) problem { return generate.ScaleRows(seed, p, 1e5) })
	maybe("cone scaled", stable, func(seed uint64, p problem) problem { return generate.ScaleCone(seed, p, 1e2) })
	maybe("b and C scaled", true, func(_ uint64, p problem) problem { return generate.Trade(p, math.Ldexp(1, r.IntN(61)-30)) })
	maybe("permuted", true, generate.Permute)
}

func basic(p *sdp.Problem) *sdp.Problem { return rewrite.New(p.Cone, len(p.A), nil).Problem(p) }

// lie says what is false in result, if anything.
func (q quarry) lie(result sdp.Result) string {
	if err := q.ValidatePoint(result.Point); err != nil {
		return err.Error()
	}
	if e := result.Evidence; e.HasLower && e.HasUpper && e.Lower > e.Upper+1e-9*(1+math.Abs(e.Upper)) {
		return fmt.Sprintf("the evidence has the lower bound %v and the upper bound %v", e.Lower, e.Upper)
	}
	switch result.Status {
	case sdp.Optimal:
		errs := q.Errors(result.Point)
		if result.Wide != nil && strings.Contains(result.Message, "in all its digits") {
			errs = q.Rational().Errors(result.Wide.Point)
		}
		if !(errs.Max() <= sdp.DefaultTolerance) {
			return fmt.Sprintf("optimal with errors %.1e", errs)
		}
		if e, slack := result.Evidence, 1e-9*(1+math.Abs(q.value)); q.tame && q.truth == sdp.Optimal && (e.HasLower && e.Lower > q.value+slack || e.HasUpper && e.Upper < q.value-slack) {
			return fmt.Sprintf("the evidence %+v excludes %v", []float64{e.Lower, e.Upper}, q.value)
		}
		if q.truth == sdp.Optimal && !near(result.PrimalObjective, q.value, 1e-5) {
			return fmt.Sprintf("optimal at %v, not %v", result.PrimalObjective, q.value)
		}
	case sdp.PrimalInfeasible, sdp.DualInfeasible:
		// No residual is smaller than the rounding of the terms that it is made of.
		terms := 0.0
		for i, a := range q.A {
			for _, e := range a {
				terms += math.Abs(e.Value) * (math.Abs(result.Point.Y[i]) + math.Abs(result.Point.X.At(e.Block, e.Row, e.Col)))
			}
		}
		e := q.CertificateError(result.Status, result.Point)
		if result.Wide != nil && strings.Contains(result.Message, "in all its digits") {
			homogeneous := sdp.Problem{Cone: q.Cone, A: q.A, B: make([]float64, len(q.B))}
			e, terms = homogeneous.Rational().Errors(result.Wide.Point).Max(), 0
		}
		if !(e <= 1e-7+1e-13*terms) {
			return fmt.Sprintf("%s with a certificate of error %.1e: %s", result.Status, e, result.Message)
		}
	default:
		return ""
	}
	// A singular ray need not survive the rounding of the data, and then they are feasible.
	if q.family == "singular ray" && result.Status == sdp.Optimal && result.Evidence.String() == "both" {
		if result.Wide != nil {
			return ""
		}
		if found, _ := proof.Check(context.Background(), q.Problem, result.Point, proof.Options{}); found.Lower != nil && found.Upper != nil {
			return ""
		}
	}
	if result.Status != q.truth {
		return fmt.Sprintf("%s: %s", result.Status, result.Message)
	}
	return ""
}

func near(got, want, tol float64) bool { return math.Abs(got-want) <= tol*(1+math.Abs(want)) }

// TestHunt looks for a false status. For the long run:
//
//	go test -run Hunt -hunt 10000 -v
func TestHunt(t *testing.T) { hunt(t, *huntCount, breed, conepath.Options{Threads: 1}) }

// This seed has rows that contradict each other by a few units of their rounding.
func TestRoundingMakesNoRay(t *testing.T) {
	q := breed(2115)
	if lie := q.lie(mustSolve(t, q.Problem, conepath.Options{Threads: 1})); lie != "" {
		t.Error(lie)
	}
}

// These have optima of 1e14 to 1e23, in second-order cones whose scale no equilibration sees.
func TestADistantOptimumMakesNoRay(t *testing.T) {
	for _, seed := range []uint64{2193, 2421, 4017, 10557} {
		q := breedKinds(seed)
		if lie := q.lie(mustSolve(t, q.Problem, conepath.Options{Threads: 1, Precision: 16})); lie != "" {
			t.Errorf("seed %d: %s", seed, lie)
		}
	}
}

// TestKindsHunt is the hunt on every kind of block.
func TestKindsHunt(t *testing.T) {
	count := *huntCount
	if testing.Short() {
		count /= 10
	}
	hunt(t, count, breedKinds, conepath.Options{Threads: 1})
}

func hunt(t *testing.T, count int, breed func(uint64) quarry, options conepath.Options) {
	tally := map[string]map[sdp.Status]int{}
	tame, undecided := 0, 0
	for seed := *huntFirst; seed < *huntFirst+count; seed++ {
		q := breed(uint64(seed))
		result, err := conepath.Solve(t.Context(), q.Problem, options)
		if err != nil {
			t.Errorf("seed %d, %s: %v", seed, q.recipe, err)
			continue
		}
		if tally[q.family] == nil {
			tally[q.family] = map[sdp.Status]int{}
		}
		tally[q.family][result.Status]++
		// A zero row can leave the optimum unattained, or take the certificate away.
		q.tame = q.tame && !strings.Contains(q.recipe, "zero row")
		if q.tame {
			tame++
		}
		if lie := q.lie(result); lie != "" {
			t.Errorf("seed %d, %s: %s", seed, q.recipe, lie)
			q.keep(t, seed)
		} else if q.tame && result.Status != q.truth {
			undecided++
			t.Logf("seed %d, %s: %s: %s", seed, q.recipe, result.Status, result.Message)
			q.keep(t, seed)
		}
	}
	for _, family := range slices.Sorted(maps.Keys(tally)) {
		t.Log(family, tally[family])
	}
	if undecided > tame/500+2 {
		t.Errorf("%d of %d well-posed problems were left undecided", undecided, tame)
	}
}

func (q quarry) keep(t *testing.T, seed int) {
	if *huntKeep == "" {
		return
	}
	file, err := os.Create(filepath.Join(*huntKeep, fmt.Sprintf("hunt%d.dat-s", seed)))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := sdpa.Write(file, basic(q.Problem)); err != nil {
		t.Fatal(err)
	}
}
