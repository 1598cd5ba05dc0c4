package verify_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify"
)

// A fault is a broken pair, the check that must fail, and words of its message.
type fault struct {
	name string
	m    centralmap.CentralMap
	set  scaling.ScalingSet
	id   string
	says string
}

var (
	parse                        = formula.MustParse
	aho, sqrt, chol, v2          = centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()
	commuting, lower, nt, anyOne = scaling.Commuting(), scaling.Lower(), scaling.NT(), scaling.Identity()
)

type (
	sym       = mat.Symmetric
	symDense  = mat.SymDense
	quadratic = centralmap.Quadratic
)

func derivativeFaults() []fault {
	return []fault{
		{"not symmetric", parse("X*S"), nt, "A1", "not symmetric"},
		{"sign of the second derivative", withSecond(func(a, b sym, q quadratic) *mat.SymDense { return times(-1, q(a, b)) }), nt, "A1", "PhiSecond gives -1 times"},
		{"Taylor coefficient", withSecond(func(a, b sym, q quadratic) *mat.SymDense { return times(0.5, q(a, b)) }), nt, "A1", "gives 0.5 times"},
		{"sign of the mixed term", withSecond(func(a, b sym, q quadratic) *mat.SymDense { return q(a, algebra.From(b).Scale(-1).Sym()) }), nt, "A1", "PhiSecond"},
		{"factor in PhiX", withPhiX(func(op cone.Operator) cone.Operator { return cone.Scale(1.001, op) }), lower, "A1", "PhiX gives 1.001 times"},
		{"PhiS right only where X and S commute", tampered{CentralMap: sqrt, phiS: func(x, _ sym, _ cone.Operator) cone.Operator { return cone.Lyapunov(x) }}, nt, "A1", "PhiS is not"},
		{"PhiX off by 1e-3 away from X = S", tampered{CentralMap: aho, phiX: func(x, s sym, op cone.Operator) cone.Operator {
			return cone.Sum(op, cone.Lyapunov(algebra.From(x).Minus(algebra.From(s)).Scale(1e-3).Sym()))
		}}, nt, "A1", "PhiX"},
		{"kink", switched{aho, parse("sym(X*S) + 0.001*(trace(X*S)/trace(I) - 1.2345)"), func(x, s sym) bool { return product(x, s) > 1.2345 }}, nt, "A1", "Taylor's formula fails"},
		{"no limit", parse("sym(X*S) + 0.001*t(X*S-S*X)*(X*S-S*X)/(trace(X*S)*trace(X*S))"), nt, "A1", "has no limit"},
		{"a negative power", parse("sym(pow(X,1.2)*S*pow(X,-0.2))"), nt, "A1", "on a curve"},
		{"the root of the product", parse("sym(sqrt(X*S))"), nt, "A1", "on a curve"},
		{"PhiX wrong at small μ", switched{chol, withPhiX(func(op cone.Operator) cone.Operator { return cone.Scale(1.01, op) }), func(x, s sym) bool { return product(x, s) < 1e-13 }}, lower, "A1", "PhiX gives 1.01 times"},
		{"jump at small μ", switched{aho, parse("1.001*sym(X*S)"), func(x, s sym) bool { return product(x, s) < 3e-11 }}, nt, "A1", "Taylor's formula fails"},
		{"error at small μ", switched{aho, parse("log(-X)"), func(x, s sym) bool { return x.SymmetricDim() == 2 && product(x, s) < 1e-12 }}, nt, "A1", "returned an error"},
		{"logarithm", parse("log(V)"), nt, "A1", "has no limit"},
		{"NaN at equal eigenvalues", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			if x.SymmetricDim() > 1 && condition(x) == 1 {
				return times(math.NaN(), phi)
			}
			return phi
		}), nt, "A1", "NaN"},
	}
}

func assumptionFaults() []fault {
	const traceless = "(V*V - trace(V*V)/trace(I))"
	return []fault{
		{"perturbed away from X = S", parse("sym(X*S) + 0.001*(X-S)*(X-S)"), nt, "A2", "XS"},
		{"trace alone", parse("trace(X*S)*I"), nt, "A2", "off the central path"},
		{"a ring of roots", parse("V*V - 4*" + traceless + "*trace(" + traceless + "*" + traceless + ")/(trace(V*V)*trace(V*V))"), nt, "A2", "off the central path"},
		{"not increasing", parse("V*V*(I - V + 0.25*V*V)"), nt, "A2", "falls"},
		{"negative", parse("-sym(X*S)"), nt, "A2", "sign"},
		{"negative at small μ", parse("V*V - 0.00001*V"), nt, "A2", "ν"},
		{"a tiny constant", parse("sym(X*S) + 1e-15"), nt, "A2", "does not tend to 0"},
		{"constant term", parse("sym(X*S) + 0.001"), nt, "A2", "does not tend to 0"},
		{"commutator in the trace", parse("sym(X*S) + 0.001*t(X*S-S*X)*(X*S-S*X)"), nt, "A3", "scaling would change the gap"},
		{"traceless remainder", parse("sym(X*S) + 0.001*(X - S - trace(X-S)/trace(I))"), nt, "A4", "μ tends to 0"},
		{"μ changes sign", parse("V*V - 3*trace(" + traceless + "*" + traceless + ")/trace(V*V)"), nt, "A4", "μ vanishes"},

		{"chol on commuting", chol, commuting, "A5", "not symmetric"},
		{"aho on lower", aho, lower, "A5", "not symmetric"},
		{"sqrt on lower", sqrt, lower, "A5", "not symmetric"},
		{"v2 on lower", v2, lower, "A5", "not symmetric"},
		{"aho on identity", aho, anyOne, "A5", "not symmetric"},
		{"sqrt on identity", sqrt, anyOne, "A5", "not symmetric"},
		{"chol on identity", chol, anyOne, "A5", "not symmetric"},
		{"v2 on identity", v2, anyOne, "A5", "not symmetric"},
		{"a set 1e-3 too wide", sqrt, nearly{commuting}, "A5", "not symmetric"},
		{"opposite pulls", parse("X - S"), nt, "A5", "negative eigenvalue"},
		{"singular", parse("trace(X*S)*I"), nt, "A5", "singular"},
		{"P off by 1e-3", aho, tamperedSet{nt, func(_ sym, t scaling.Transform) (scaling.Transform, error) {
			return scaling.NewTransform(algebra.From(t.P).Scale(1.001).Dense())
		}}, "A5", "Contains does not accept"},
		{"wrong inverse", aho, tamperedSet{nt, func(_ sym, t scaling.Transform) (scaling.Transform, error) {
			return scaling.Transform{P: t.P, Inverse: mat.DenseCopyOf(t.P.T())}, nil
		}}, "A5", "not the inverse"},
		{"no transform", aho, tamperedSet{nt, func(sym, scaling.Transform) (scaling.Transform, error) { return scaling.Transform{}, nil }}, "A5", "no P and Inverse"},

		{"aho off commuting", aho, anyOne, "A6", "misjudge"},
		{"a blend of 1e-3", parse("sqrt(X)*S*sqrt(X) + 0.001*sqrt(S)*X*sqrt(S)"), commuting, "A6", "misjudge"},
		{"a neighbourhood without a floor", parse("sym(X*S) + 0.1*trace(X*S)"), nt, "A7", "Π goes from"},
		{"a floor from order 4", parse("sym(X*S) + 0.03*trace(X*S)"), nt, "A7", "At order 4"},
		{"a floor from order 28", parse("sym(X*S) + 0.004*trace(X*S)"), nt, "A7", "At order 32"},
		{"a floor at small μ", parse("sym(X*S) + 1e-7*trace(V)"), nt, "A8", "size 1e-16"},
		{"a floor beside a κ", parse("sym(X*S) + 0.001*trace(V)"), scaling.Conditioned(100), "A8", "Θ goes from"},
		{"the same for Θ", parse("sym(X*S) + 0.1*trace(X*S)"), nt, "A8", "Θ goes from"},
		{"flat at large XS", parse("log(I + V*V)"), nt, "A8", "XS grows"},
		{"aho without κ", aho, commuting, "A9", "by a κ"},
		{"1e-3 of aho", parse("sqrt(X)*S*sqrt(X) + 0.001*sym(X*S)"), commuting, "A9", "Ω goes from"},
	}
}

func methodFaults() []fault {
	scratch := map[int]*mat.SymDense{}
	return []fault{
		{"false adjoint", withPhiX(func(op cone.Operator) cone.Operator { return selfAdjoint{op} }), lower, "symmetry", "not its adjoint"},
		{"Φₓ without symmetry", chol, commuting, "symmetry", "not symmetric"},
		{"not linear", withPhiX(func(op cone.Operator) cone.Operator {
			return cone.Func(op.Order(), func(a sym) *mat.SymDense { return times(1+1e-3*a.At(0, 0), op.Apply(a)) })
		}), lower, "symmetry", "not linear"},

		{"rough inverse", withPhiX(func(op cone.Operator) cone.Operator { return roughInverse{op} }), lower, "optional", "does not invert"},
		{"false root", withPhiX(func(op cone.Operator) cone.Operator { return ownRoot{op} }), lower, "optional", "square root"},
		{"rough scalar", roughScalar{aho}, nt, "optional", "PhiScalar"},
		{"idle sampler", aho, idleSampler{nt}, "optional", "Sample returns"},
		{"wrong diagonal path", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			if _, ok := x.(*mat.DiagDense); ok {
				return times(1.001, phi)
			}
			return phi
		}), nt, "optional", "DiagDense"},
		{"type assertion", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			_ = x.(*mat.SymDense)
			return phi
		}), nt, "optional", "panicked"},
		{"ignores the stride", withPhi(func(x, s sym, phi *mat.SymDense) *mat.SymDense {
			if full, ok := x.(*mat.SymDense); ok {
				n := x.SymmetricDim()
				return algebra.From(mat.NewDense(n, n, full.RawSymmetric().Data[:n*n])).SymMul(1, algebra.From(s)).Sym()
			}
			return phi
		}), nt, "optional", "stride"},
		{"misstated pair", aho, tamperedSet{nt, func(_ sym, t scaling.Transform) (scaling.Transform, error) {
			t.X = algebra.From(t.X).Scale(1.001).Symmetric()
			return t, nil
		}}, "optional", "leave them nil"},

		{"changes X", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			if full, ok := x.(*mat.SymDense); ok {
				full.SetSym(0, 0, 2*full.At(0, 0))
			}
			return phi
		}), nt, "plugin", "Phi changed its argument"},
		{"keeps S", tampered{CentralMap: aho, phiX: func(_, s sym, op cone.Operator) cone.Operator {
			return cone.Func(op.Order(), func(a sym) *mat.SymDense { return cone.Lyapunov(s).Apply(a) })
		}}, nt, "plugin", "PhiX keeps X or S"},
		{"reuses its result", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			if n := x.SymmetricDim(); scratch[n] == nil {
				scratch[n] = phi
			}
			scratch[x.SymmetricDim()].CopySym(phi)
			return scratch[x.SymmetricDim()]
		}), nt, "plugin", "shares storage"},
		{"reuses an image", withPhiX(func(op cone.Operator) cone.Operator {
			image := mat.NewSymDense(op.Order(), nil)
			return cone.Func(op.Order(), func(a sym) *mat.SymDense {
				image.CopySym(op.Apply(a))
				return image
			})
		}), lower, "plugin", "PhiX"},
		{"panics at large orders", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			_ = make([]int, 10)[x.SymmetricDim()]
			return phi
		}), nt, "plugin", "index out of range"},
		{"NaN when ill-conditioned", withPhi(func(x, _ sym, phi *mat.SymDense) *mat.SymDense {
			if condition(x) > 1e3 {
				return times(math.NaN(), phi)
			}
			return phi
		}), nt, "plugin", "NaN"},
		{"no matrix", withPhi(func(_, _ sym, _ *mat.SymDense) *mat.SymDense { return nil }), nt, "plugin", "no matrix"},
		{"no operator", withPhiX(func(cone.Operator) cone.Operator { return nil }), nt, "plugin", "no operator"},
		{"set panics", aho, tamperedSet{nt, func(sym, scaling.Transform) (scaling.Transform, error) { panic("boom") }}, "plugin", `Choose panicked: "boom"`},
	}
}

// Each fault fails its check, with a witness that fails again after a trip
// through JSON, and that a sound pair passes.
func TestFaultsAreFound(t *testing.T) {
	for _, f := range append(append(derivativeFaults(), assumptionFaults()...), methodFaults()...) {
		t.Run(f.id+"/"+f.name, func(t *testing.T) {
			if thin() && (f.id >= "A7" && f.id <= "A9" || strings.HasSuffix(f.name, "at small μ")) {
				t.Skip("a long search")
			}
			t.Parallel()
			for seed := range *seeds {
				found := verify.Only(f.id, f.m, f.set, seed)
				if found.Verdict != verify.Fail || !strings.Contains(found.Message, f.says) || !(found.Residual > found.Tolerance) {
					t.Fatalf("seed %d: want a failure that says %q, got\n%v", seed, f.says, found)
				}
				checkWitness(t, f, found)
			}
		})
	}
}

// stored returns a value after a trip through JSON.
func stored[T any](t *testing.T, v T) (back T) {
	t.Helper()
	if err := json.Unmarshal(must(json.Marshal(v)), &back); err != nil {
		t.Fatal(err)
	}
	return back
}

func checkWitness(t *testing.T, f fault, found verify.Finding) {
	t.Helper()
	stored := stored(t, found)
	again := must(verify.Replay(t.Context(), f.m, f.set, stored))
	if again.Verdict != verify.Fail || math.Abs(math.Log(again.Residual/found.Residual)) > 1e-6 && found.Residual < 1e12 {
		t.Errorf("the witness of\n%v\nreplays as\n%v", found, again)
	}
	if f.id == "A7" || f.id == "A8" {
		return // their pairs are outside the neighbourhood of a sound map
	}
	if mended := must(verify.Replay(t.Context(), sqrt, commuting, stored)); mended.Verdict != verify.Pass {
		t.Errorf("a sound pair fails at the witness:\n%v", mended)
	}
}
