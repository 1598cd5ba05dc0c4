package plugins

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

// boundOrder is large enough for a product to be shared among threads, and to consult the context.
const boundOrder = 150

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A watch is a context that the kernels consult. It notes whether a parallel
// loop was running then, and ends once it has been asked end times.
type watch struct {
	context.Context //nolint:containedctx // it is one
	asked, end      atomic.Int64
	helped          atomic.Bool
}

func (w *watch) Err() error {
	asked := w.asked.Add(1)
	if asked%8 == 1 && w.end.Load() == 0 {
		stacks := make([]byte, 1<<14)
		if strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "parallel.(*Pool).Run") {
			w.helped.Store(true)
		}
	}
	if end := w.end.Load(); end > 0 && asked >= end {
		return context.Canceled
	}
	return nil
}

func eachBinder(t *testing.T, test func(t *testing.T, m centralmap.CentralMap, x, s mat.Symmetric)) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	x, s := random.Definite(rng, boundOrder, 10).Sym(), random.Definite(rng, boundOrder, 10).Sym()
	formulas := []centralmap.CentralMap{formula.MustParse("sqrt(X)*S*sqrt(X)"), formula.MustParse("sym(X*S)+0*trace(X)")}
	for _, m := range append(formulas, centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()) {
		t.Run(fmt.Sprint(m), func(t *testing.T) { test(t, m, x, s) })
	}
}

// uses returns each way to compute with the operators and the quadratic of m.
func uses(m centralmap.CentralMap, x, s mat.Symmetric) map[string]func() *mat.SymDense {
	second := must(m.PhiSecond(x, s))
	all := map[string]func() *mat.SymDense{"PhiSecond": func() *mat.SymDense { return second(s, x) }}
	for name, op := range map[string]cone.Operator{"PhiX": must(m.PhiX(x, s)), "PhiS": must(m.PhiS(x, s))} {
		ops := map[string]cone.Operator{name: op, name + " adjoint": cone.Adjoint(op)}
		if _, ok := op.(cone.Inverter); ok {
			ops[name+" inverse"] = must(cone.Inverse(op))
		}
		for name, op := range ops {
			all[name] = func() *mat.SymDense { return op.Apply(x) }
		}
	}
	return all
}

func TestBoundMapIsTheSameMap(t *testing.T) {
	eachBinder(t, func(t *testing.T, m centralmap.CentralMap, x, s mat.Symmetric) {
		bound := Bind(t.Context(), m, runtime.GOMAXPROCS(0))
		if bound == m || fmt.Sprint(bound) != fmt.Sprint(m) || centralmap.DefaultScaling(bound) != centralmap.DefaultScaling(m) {
			t.Errorf("bound, it is %v on %v", bound, centralmap.DefaultScaling(bound))
		}
		if !mat.Equal(must(bound.Phi(x, s)), must(m.Phi(x, s))) {
			t.Error("Phi differs")
		}
		want := uses(m, x, s)
		for name, use := range uses(bound, x, s) {
			if !mat.Equal(use(), want[name]()) {
				t.Errorf("%s differs", name)
			}
		}
	})
}

func TestBoundMapKeepsToItsLimits(t *testing.T) {
	eachBinder(t, func(t *testing.T, m centralmap.CentralMap, x, s mat.Symmetric) {
		for _, threads := range []int{1, 3} {
			w := &watch{Context: t.Context()}
			for name, use := range uses(Bind(w, m, threads), x, s) {
				w.asked.Store(0)
				if use(); w.asked.Load() == 0 {
					t.Errorf("%s ignores the context", name)
				}
			}
			if w.helped.Load() != (threads > 1) {
				t.Errorf("on %d threads, helpers ran: %v", threads, w.helped.Load())
			}
		}
	})
}

// Wherever the context ends, a call gives its error, and never a wrong matrix.
func TestBoundCallsEndWithTheContext(t *testing.T) {
	sweep := func(t *testing.T, call func(ctx context.Context) error) {
		t.Helper()
		whole := &watch{Context: t.Context()}
		if err := call(whole); err != nil {
			t.Fatal(err)
		}
		for part := range int64(7) {
			w := &watch{Context: t.Context()}
			w.end.Store(1 + part*(whole.asked.Load()-1)/6)
			if err := call(w); !errors.Is(err, context.Canceled) {
				t.Errorf("ended at check %d of %d: error %v", w.end.Load(), whole.asked.Load(), err)
			}
		}
	}
	eachBinder(t, func(t *testing.T, m centralmap.CentralMap, x, s mat.Symmetric) {
		sweep(t, func(ctx context.Context) error { _, err := Bind(ctx, m, 1).Phi(x, s); return err })
		sweep(t, func(ctx context.Context) error { _, err := Bind(ctx, m, 1).PhiX(x, s); return err })
		for _, set := range []scaling.ScalingSet{centralmap.DefaultScaling(m), scaling.Identity()} {
			sweep(t, func(ctx context.Context) error { _, err := Bind(ctx, set, 1).Choose(x, s); return err })
		}
	})
}

// zero overrides Phi, and inherits Bind.
type zero struct{ centralmap.Binder }

func (zero) Phi(x, _ mat.Symmetric) (*mat.SymDense, error) {
	return mat.NewSymDense(x.SymmetricDim(), nil), nil
}

// forwarding also has a Bind of its own.
type forwarding struct{ zero }

func (f forwarding) Bind(ctx context.Context, threads int) centralmap.CentralMap {
	f.Binder = f.Binder.Bind(ctx, threads).(centralmap.Binder)
	return f
}

func TestBindingKeepsAnOverride(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	one, inner := mat.NewDiagDense(1, []float64{1}), zero{centralmap.AHO().(centralmap.Binder)}
	for m, want := range map[centralmap.CentralMap]error{inner: nil, forwarding{inner}: context.Canceled} {
		bound := Bind(ended, m, 1)
		if phi, err := bound.Phi(one, one); err != nil || phi.At(0, 0) != 0 {
			t.Errorf("%T has lost its Phi", m)
		}
		if _, err := bound.PhiX(one, one); !errors.Is(err, want) {
			t.Errorf("%T: PhiX gives the error %v, want %v", m, err, want)
		}
	}
}
