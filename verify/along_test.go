package verify_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp/sdpa"
	"github.com/conepath/conepath/theory"
	"github.com/conepath/conepath/verify"
)

// onProduct are options under which the solve is the most of a run.
func onProduct() verify.Options {
	problem, _ := generate.Feasible(1, cone.Cone{{Order: 6}, {Kind: cone.Nonnegative, Order: 3}, {Order: 2}}, 5)
	return verify.Options{Order: 1, On: problem, NoPresolve: true, Budget: theory.Budget{Evaluations: 1}}
}

// For the AHO map at X = S, an iterate on the edge of N₋∞(γ) has Θ = √((1−γ)/n), and Ω = n.
func TestAlongASolve(t *testing.T) {
	const n = 11
	r := must(verify.Run(t.Context(), aho, nt, onProduct()))
	if r.Verdict != verify.Pass || r.Check("run").Samples == 0 || r.Along.Status != "optimal" || len(r.Along.Iterates) < 5 {
		t.Fatal(r)
	}
	iterates := r.Along.Iterates
	for _, it := range iterates {
		if math.Abs(it.Theta.Value/math.Sqrt((1-it.Gamma)/n)-1) > 1e-6 || math.Abs(it.Omega.Value/n-1) > 1e-3 {
			t.Errorf("iterate %d: %+v", it.Iteration, it.Analysis)
		}
		if it.Pi.Value > iterates[r.Along.WorstPi].Pi.Value || it.Theta.Value < iterates[r.Along.WorstTheta].Theta.Value || it.Omega.Value > iterates[r.Along.WorstOmega].Omega.Value {
			t.Errorf("iterate %d is worse than the worst:\n%v", it.Iteration, r)
		}
	}
	if diff := cmp.Diff(r, stored(t, r)); diff != "" {
		t.Errorf("the report changes in JSON:\n%s", diff)
	}
}

func TestAlongASolveWithOtherCones(t *testing.T) {
	opts := onProduct()
	opts.On, _ = generate.Feasible(1, cone.Cone{{Kind: cone.SecondOrder, Order: 3}, {Kind: cone.Hermitian, Order: 4}, {Kind: cone.Free, Order: 1}}, 4)
	opts.NoPresolve = false
	if r := must(verify.Run(t.Context(), aho, nt, opts)); r.Verdict != verify.Pass || r.Along.Status != "optimal" || r.Along.WorstPi < 0 {
		t.Fatal(r)
	}
}

// At order 1 the other checks see nothing wrong with these.
func TestAFaultAlongASolve(t *testing.T) {
	late := func(x, s sym) bool { return x.SymmetricDim() == 6 && product(x, s) < 1e-3 }
	for _, f := range []fault{
		{m: switched{sqrt, withSecond(func(a, b sym, q quadratic) *symDense { return times(1.1, q(a, b)) }), late}, set: nt, says: "PhiSecond gives 1.1 times"},
		{m: aho, set: anyOne, says: "ΦₓΦₛ*"},
	} {
		r := must(verify.Run(t.Context(), f.m, f.set, onProduct()))
		found := r.Check("run")
		if verdicts(r) != "pppppppppppfp" || !strings.Contains(found.Message, "At iterate") {
			t.Fatal(r)
		}
		if !strings.Contains(found.Message, f.says) && found.Probe != "closer-scaling" {
			t.Errorf("want a failure that says %q, got\n%v", f.says, found)
		}
		checkWitness(t, f, found)
	}
}

func TestASolveEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := onProduct()
	opts.Observer = func(id string) {
		if id == "iterate 2" {
			cancel()
		}
	}
	if _, err := verify.Run(ctx, aho, nt, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

// A map that is sound below order 28 passes at one order, and fails at another.
func TestOneOrder(t *testing.T) {
	if thin() {
		t.Skip("a long search")
	}
	m := parse("sym(X*S) + 0.004*trace(X*S)")
	if r := must(verify.Run(t.Context(), m, nt, verify.Options{Order: 20})); r.Verdict != verify.Pass || len(r.Growth.Orders) != 1 || r.Growth.Orders[0].N != 20 {
		t.Error(r)
	}
	if r := must(verify.Run(t.Context(), m, nt, verify.Options{Order: 30})); r.Check("A7").Verdict != verify.Fail || len(r.Check("A7").Witness.X) != 30 {
		t.Error(r)
	}
}

// BenchmarkOn times a whole run with a solve, for the problems of SDPLIB in the folder
// that the variable SDPLIB names.
func BenchmarkOn(b *testing.B) {
	folder := os.Getenv("SDPLIB")
	if folder == "" {
		b.Skip("SDPLIB names no folder")
	}
	for _, name := range []string{"theta1", "control1", "truss4"} {
		problem := must(sdpa.ReadFile(folder + "/" + name + ".dat-s"))
		for _, m := range []centralmap.CentralMap{aho, sqrt, chol, v2} {
			b.Run(fmt.Sprint(name, "/", m), func(b *testing.B) {
				for b.Loop() {
					if r := must(verify.Run(b.Context(), m, nil, verify.Options{On: problem})); r.Verdict != verify.Pass || r.Along.Status != "optimal" {
						b.Fatal(r)
					}
				}
			})
		}
	}
}
