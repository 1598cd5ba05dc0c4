package conepath_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// A flawed map is the one that it embeds, but for what one method gives from an order on.
type flawed struct {
	centralmap.CentralMap
	method string
	from   int
	spoil  func(*mat.SymDense) *mat.SymDense // nil makes the method itself return nil
}

func (m flawed) hits(method string, x mat.Symmetric) bool {
	return m.method == method && x.SymmetricDim() >= m.from
}

func (m flawed) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	phi, err := m.CentralMap.Phi(x, s)
	switch {
	case err != nil || !m.hits("Phi", x):
		return phi, err
	case m.spoil == nil:
		return nil, nil
	}
	return m.spoil(phi), nil
}

func (m flawed) partial(method string, x mat.Symmetric, op cone.Operator, err error) (cone.Operator, error) {
	switch {
	case err != nil || !m.hits(method, x):
		return op, err
	case m.spoil == nil:
		return nil, nil
	}
	return cone.Func(op.Order(), func(a mat.Symmetric) *mat.SymDense { return m.spoil(op.Apply(a)) }), nil
}

func (m flawed) PhiX(x, s mat.Symmetric) (cone.Operator, error) {
	op, err := m.CentralMap.PhiX(x, s)
	return m.partial("PhiX", x, op, err)
}

func (m flawed) PhiS(x, s mat.Symmetric) (cone.Operator, error) {
	op, err := m.CentralMap.PhiS(x, s)
	return m.partial("PhiS", x, op, err)
}

func (m flawed) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	second, err := m.CentralMap.PhiSecond(x, s)
	switch {
	case err != nil || !m.hits("PhiSecond", x):
		return second, err
	case m.spoil == nil:
		return nil, nil
	}
	return func(a, b mat.Symmetric) *mat.SymDense { return m.spoil(second(a, b)) }, nil
}

func times(c float64) func(*mat.SymDense) *mat.SymDense {
	return func(a *mat.SymDense) *mat.SymDense { a.ScaleSym(c, a); return a }
}

// expectBlame solves p, and checks that the error, or else the message of a failure, has
// all the words.
func expectBlame(t *testing.T, p *sdp.Problem, opts conepath.Options, words ...string) {
	t.Helper()
	result, err := conepath.Solve(t.Context(), p, opts)
	said := result.Message
	if err != nil {
		said = err.Error()
	} else if result.Status != sdp.NumericalFailure && result.Status != sdp.IterationLimit {
		t.Errorf("%q: the status is %s", words, result.Status)
	}
	for _, word := range words {
		if !strings.Contains(said, word) {
			t.Errorf("%q is not in %q", word, said)
		}
	}
}

func TestABadResultOfAMapIsNamed(t *testing.T) {
	p, _ := generate.Optimal(1, mixed, 10)
	for want, spoil := range map[string]func(*mat.SymDense) *mat.SymDense{
		"nil, in place of":   nil,
		"nil, in place of a": func(*mat.SymDense) *mat.SymDense { return nil },
		"matrix of order 9":  func(*mat.SymDense) *mat.SymDense { return mat.NewSymDense(9, nil) },
		"panicked in gonum":  func(a *mat.SymDense) *mat.SymDense { a.SetSym(9, 9, 1); return a },
	} {
		for _, method := range []string{"Phi", "PhiX", "PhiS", "PhiSecond"} {
			for _, from := range []int{1, 6} {
				for _, set := range []scaling.ScalingSet{scaling.HKM(), scaling.NT(), scaling.Identity()} {
					opts := conepath.Options{Map: flawed{centralmap.AHO(), method, from, spoil}, Scaling: set, Threads: 2}
					expectBlame(t, p, opts, "the map conepath_test.flawed: "+method, want)
				}
			}
		}
	}
}

func TestAWrongDerivativeIsBlamedBeforeTheProblem(t *testing.T) {
	p := generate.Theta(1, 5, 4)
	for _, m := range []sdp.Method{longstep.Mehrotra{}, longstep.LongStep{}, predcorr.Practical{}} {
		for _, method := range []string{"PhiX", "PhiS"} {
			for _, c := range []float64{-1, -0.1} {
				opts := conepath.Options{Method: m, Map: flawed{centralmap.Sqrt(), method, 2, times(c)}}
				expectBlame(t, p, opts, "flawed: "+method+" is not the derivative of Phi")
			}
		}
	}
	expectBlame(t, p, conepath.Options{Map: flawed{centralmap.Sqrt(), "PhiS", 2, times(math.NaN())}}, "flawed: PhiS gives a NaN")
	expectBlame(t, p, conepath.Options{Map: flawed{centralmap.Sqrt(), "PhiSecond", 2, times(-300)}, Correctors: 1, MaxIterations: 5}, "flawed: PhiSecond is not")
}

// A problem that is not small gets its start for more digits from a run in float64.
func TestMoreDigitsDoNotRunAnotherMap(t *testing.T) {
	p := generate.Theta(1, 50, 100)
	for _, opts := range []conepath.Options{{}, {Precision: 32, Exact: true}} {
		opts.Map = formula.MustParse("X*S") // which has no value at any pair
		result, err := conepath.Solve(t.Context(), p, opts)
		if err != nil || result.Status != sdp.NumericalFailure || result.Iterations != 0 || !strings.Contains(result.Message, "X*S is not symmetric") {
			t.Errorf("precision %d: %v, %s after %d iterations: %s", opts.Precision, err, result.Status, result.Iterations, result.Message)
		}
	}
}

func TestASoundMapIsNotBlamedForTheProblem(t *testing.T) {
	for _, p := range []*sdp.Problem{generate.Gap(1, 2), generate.WeaklyPrimalInfeasible(1, 2), generate.Partition(1, 8, 3)} {
		for _, m := range []centralmap.CentralMap{centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()} {
			for _, set := range []scaling.ScalingSet{centralmap.DefaultScaling(m), scaling.Identity()} {
				for _, method := range []sdp.Method{longstep.Mehrotra{}, longstep.LongStep{}} {
					result, err := method.Run(t.Context(), p, sdp.Settings{Map: flawed{CentralMap: m}, Scaling: set, Tolerance: 1e-14, MaxIterations: 60})
					if err != nil || strings.Contains(result.Message, "flawed") {
						t.Errorf("%T with %v on %v: %v, %s", method, m, set, err, result.Message)
					}
				}
			}
		}
	}
}

// A flawedSet changes the transforms of the set that it embeds.
type flawedSet struct {
	scaling.ScalingSet
	spoil func(*scaling.Transform)
}

func (c flawedSet) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	t, err := c.ScalingSet.Choose(x, s)
	if err == nil {
		c.spoil(&t)
	}
	return t, err
}

func TestABadResultOfASetOrAnOperatorIsNamed(t *testing.T) {
	p := generate.Theta(1, 10, 15)
	for want, spoil := range map[string]func(*scaling.Transform){
		"P is nil":             func(t *scaling.Transform) { t.P = nil },
		"Inverse is 1×2":       func(t *scaling.Transform) { t.Inverse = mat.NewDense(1, 2, nil) },
		"P is not finite":      func(t *scaling.Transform) { t.P.Set(0, 0, math.NaN()) },
		"S has order 1":        func(t *scaling.Transform) { t.S = mat.NewDiagDense(1, nil) },
		"is not that of its P": func(t *scaling.Transform) { t.Inverse.Scale(0.1, t.Inverse) },
		"my bug":               func(*scaling.Transform) { panic("my bug") },
	} {
		for _, m := range []sdp.Method{longstep.Mehrotra{}, longstep.LongStep{}} {
			expectBlame(t, p, conepath.Options{Method: m, Scaling: flawedSet{scaling.NT(), spoil}}, "the scaling set conepath_test.flawedSet: Choose", want)
		}
	}
	for want, op := range map[string]cone.Operator{
		"returned nil, in place of an operator": nil,
		"an operator of order 2":                cone.Identity(2),
		"Apply returned nil":                    cone.Func(10, func(mat.Symmetric) *mat.SymDense { return nil }),
	} {
		m := shortstep.Method{Operator: func(_, _ mat.Symmetric) (cone.Operator, error) { return op, nil }}
		expectBlame(t, p, conepath.Options{Method: m}, "the direction's operator", want)
	}
}

// A meddler runs the default method, and then does as it likes.
type meddler func(*sdp.Problem, sdp.Settings, *sdp.Result)

func (m meddler) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	result, err := longstep.Mehrotra{}.Run(ctx, p, settings)
	m(p, settings, &result)
	return result, err
}

func TestAMethodsFaultIsNamed(t *testing.T) {
	p, _ := generate.Optimal(1, mixed, 10)
	before, _ := generate.Optimal(1, slices.Clone(mixed), 10)
	for want, m := range map[string]meddler{
		"changed the problem":           func(p *sdp.Problem, _ sdp.Settings, _ *sdp.Result) { p.A[0][0].Value++ },
		"changed the problem that":      func(p *sdp.Problem, _ sdp.Settings, _ *sdp.Result) { p.B[0]++ },
		"changed the problem that it":   func(p *sdp.Problem, _ sdp.Settings, _ *sdp.Result) { p.Cone[0].Order++ },
		`returned the status "solved"`:  func(_ *sdp.Problem, _ sdp.Settings, r *sdp.Result) { r.Status = "solved" },
		`returned the status "optimal"`: func(_ *sdp.Problem, _ sdp.Settings, r *sdp.Result) { r.Point = sdp.Point{} },
		"returned a point whose y[0]":   func(_ *sdp.Problem, _ sdp.Settings, r *sdp.Result) { r.Point.Y[0] = math.NaN() },
		"returned a point whose matrix S": func(_ *sdp.Problem, _ sdp.Settings, r *sdp.Result) {
			r.Status, r.Point.S = sdp.Inaccurate, mixed[:1].Identity()
		},
		"returned a point whose matrix X": func(_ *sdp.Problem, _ sdp.Settings, r *sdp.Result) {
			r.Status = sdp.NumericalFailure
			r.Point.X.Scale(math.NaN())
		},
		"returned a count of -1": func(_ *sdp.Problem, _ sdp.Settings, r *sdp.Result) { r.Iterations = -1 },
		"panicked":               func(*sdp.Problem, sdp.Settings, *sdp.Result) { panic(errors.New("my bug")) },
	} {
		expectBlame(t, p, conepath.Options{Method: m, NoPresolve: true}, "the method conepath_test.meddler: Run "+want)
		if !reflect.DeepEqual(p, before) {
			t.Fatalf("%s: the caller's problem has changed", want)
		}
	}
	harmless := meddler(func(p *sdp.Problem, settings sdp.Settings, _ *sdp.Result) {
		slices.Reverse(p.C)
		if !math.IsInf(settings.Judge.Error(sdp.Point{}), 1) || settings.Judge.Certifies(sdp.DualInfeasible, sdp.Point{X: mixed[:1].Zero()}) {
			t.Error("the judge accepts what is no point")
		}
	})
	if solve(t.Context(), t, p, conepath.Options{Method: harmless, NoPresolve: true}, sdp.Optimal); !reflect.DeepEqual(p, before) {
		t.Error("the caller's entries are in another order")
	}
}
