package verify_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify"
)

var (
	planted      = flag.Uint64("planted", 8, "the number of planted faults to try")
	firstPlanted = flag.Uint64("first-planted", 0, "the seed of the first planted fault")
)

// A planter draws a sound pair, and plants one fault in it. Each fault breaks an
// assumption inside the ranges that verify states, and its size is drawn down to
// the least that does.
type planter struct {
	*rand.Rand
	text string // the sound map, as a formula
	m    centralmap.CentralMap
	set  scaling.ScalingSet
}

func pick[T any](rng *rand.Rand, list ...T) T { return list[rng.IntN(len(list))] }

// between returns a number that is even in its logarithm.
func (p planter) between(low, high float64) float64 { return low * math.Pow(high/low, p.Float64()) }

func plant(seed uint64) fault {
	p := pick(rand.New(rand.NewPCG(seed, 1)),
		planter{nil, "sym(X*S)", aho, nt}, planter{nil, "sym(X*S)", aho, scaling.HKM()}, planter{nil, "sym(X*S)", aho, scaling.Conditioned(100)},
		planter{nil, "sqrt(X)*S*sqrt(X)", sqrt, commuting}, planter{nil, "sqrt(X)*S*sqrt(X)", sqrt, scaling.DualHKM()},
		planter{nil, "t(chol(X))*S*chol(X)", chol, lower}, planter{nil, "V*V", v2, commuting}, planter{nil, "V*V", v2, nt})
	p.Rand = rand.New(rand.NewPCG(seed, 2))
	return []func() fault{p.smallTerm, p.wrongExponent, p.wrongDerivative, p.orderDependence}[seed%4]()
}

func (p planter) formula(format string, args ...any) fault {
	text := fmt.Sprintf(format, args...)
	return fault{name: text, m: parse(text), set: p.set}
}

func (p planter) smallTerm() fault {
	type term struct {
		text  string
		least float64
	}
	t := pick(p.Rand,
		term{"+ %.3g*trace(X*S)", 0.002}, // λmin(Φ)/μ stays above εn/(1+εn), which is 1 − γ at order 64 for ε = 0.0017
		term{"+ %.3g*trace(V)", 1e-8},    // the same floor, once XS is below about ε²
		term{"+ %.3g*trace(X*S)*trace(X*S)", 1e-15},
		term{"+ %.3g", 1e-15},
		term{"- %.3g*V", 2e-8},        // ν < 0 below XS = ε²
		term{"- %.3g*V*V*V*V", 1e-15}, // ν falls beyond XS = 1/2ε
		term{"+ %.3g*X", 1e-15},
		term{"+ %.3g*(X-S)*(X-S)", 1e-15},
		term{"+ %.3g*t(X*S-S*X)*(X*S-S*X)", 1e-15},
		term{"+ %.3g*(S - trace(S)/trace(I))", 1e-15},
		term{"+ %.3g*sym(sqrt(X*S))", 1e-5},
	)
	return p.formula(p.text+" "+t.text, p.between(t.least, 0.1))
}

func (p planter) wrongExponent() fault {
	small, large := p.between(1e-7, 0.1)*pick(p.Rand, -1.0, 1), p.between(0.01, 0.5)
	switch p.set = pick(p.Rand, nt, scaling.HKM(), scaling.DualHKM()); p.IntN(5) {
	case 0:
		return p.formula("sym(pow(X,%.3f)*S*pow(X,-%.3f))", 1+math.Round(1000*large)/1000, math.Round(1000*large)/1000)
	case 1:
		return p.formula("sym(pow(S,%.3f)*X*pow(S,-%.3f))", 1+math.Round(1000*large)/1000, math.Round(1000*large)/1000)
	case 2:
		return p.formula("pow(X,%.9f)*S*pow(X,%.9[1]f)", 0.5+small)
	case 3:
		return p.formula("sym(X*pow(S,%.9f))", 1+small)
	}
	const family = "sym(pow(X,%.4f)*S*pow(X,1-%.4[1]f))"
	f, other := p.formula(family, 0.25), p.formula(family, 0.25+large/4)
	return fault{name: f.name + " with the derivatives of " + other.name, set: p.set,
		m: tampered{CentralMap: other.m, phi: func(x, s sym, _ *symDense) *symDense { return valueOrNaN(f.m, x, s) }}}
}

// A regime is a part of the pairs.
type regime struct {
	name  string
	holds func(x, s sym) bool
}

func (p planter) regime() regime {
	above := func(name string, of func(x, s sym) float64, limit float64) regime {
		return regime{fmt.Sprintf("%s > %.3g", name, limit), func(x, s sym) bool { return of(x, s) > limit }}
	}
	both := func(a, b regime) regime {
		return regime{a.name + " and " + b.name, func(x, s sym) bool { return a.holds(x, s) && b.holds(x, s) }}
	}
	tilt := func(x, s sym) float64 { return algebra.From(x).Trace() / algebra.From(s).Trace() }
	level := p.between(1e3, 1e15)
	small, large := above("1/μ", func(x, s sym) float64 { return 1 / product(x, s) }, level), above("μ", product, level)
	window := both(small, above("μ", product, 1/(30*level)))
	hardX := above("cond(X)", func(x, _ sym) float64 { return condition(x) }, p.between(1e3, 1e15))
	hardS := above("cond(S)", func(_, s sym) float64 { return condition(s) }, p.between(1e3, 1e15))
	order := above("n", func(x, _ sym) float64 { return float64(x.SymmetricDim()) }, float64(4+p.IntN(60)))
	return pick(p.Rand, small, small, large, window, hardX, hardS, order, above("tr X/tr S", tilt, level), both(small, hardX), both(small, order), both(hardS, order))
}

func (p planter) wrongDerivative() fault {
	where, factor := p.regime(), 1+p.between(1e-3, 1)*pick(p.Rand, -1.0, 1)
	scaled := func(_, _ sym, op cone.Operator) cone.Operator { return cone.Scale(factor, op) }
	wrong, method := tampered{CentralMap: p.m}, pick(p.Rand, "PhiX", "PhiS", "PhiSecond")
	switch method {
	case "PhiX":
		wrong.phiX = scaled
	case "PhiS":
		wrong.phiS = scaled
	default:
		wrong.second = func(a, b sym, q quadratic) *symDense { return times(factor, q(a, b)) }
	}
	return fault{name: fmt.Sprintf("%v with %.4g %s where %s", p.m, factor, method, where.name), m: switched{p.m, wrong, where.holds}, set: p.set}
}

func (p planter) orderDependence() fault {
	from := 4 + p.IntN(61)
	var f fault
	switch p.IntN(6) {
	case 0:
		f = p.formula(p.text+" + %.3g*trace(X*S)", p.between(0.002, 0.1))
	case 1:
		f = p.smallTerm()
	case 2:
		f = p.wrongExponent()
		p.m = sqrt
	case 3:
		p.m, f = sqrt, fault{name: "aho", m: aho, set: commuting}
	case 4:
		p.m, f = sqrt, fault{name: "chol", m: chol, set: commuting}
	default:
		factor := 1 + p.between(1e-6, 0.1)
		return fault{name: fmt.Sprintf("aho with %.7g P from order %d", factor, from), m: aho, set: tamperedSet{nt, func(x sym, t scaling.Transform) (scaling.Transform, error) {
			if x.SymmetricDim() < from {
				return t, nil
			}
			return scaling.NewTransform(algebra.From(t.P).Scale(factor).Dense())
		}}}
	}
	return fault{name: fmt.Sprintf("%v, and from order %d %s", p.m, from, f.name), set: f.set, m: switched{p.m, f.m, func(x, _ sym) bool { return x.SymmetricDim() >= from }}}
}

// Every planted fault fails, with a witness that fails again. With -planted 200 this
// is the whole sweep.
func TestPlantedFaultsAreFound(t *testing.T) {
	count := *planted
	if thin() {
		count = 1
	}
	for seed := *firstPlanted; seed < *firstPlanted+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			f := plant(seed)
			found := verify.FirstFailure(context.Background(), f.m, f.set, seed)
			if found.Verdict != verify.Fail {
				t.Fatalf("%s on %v does not fail", f.name, f.set)
			}
			t.Logf("%s %s: %s on %v", found.ID, found.Probe, f.name, f.set)
			if again := must(verify.Replay(t.Context(), f.m, f.set, stored(t, found))); again.Verdict != verify.Fail {
				t.Errorf("the witness of\n%v\nreplays as\n%v", found, again)
			}
		})
	}
}
