package centralmap_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
)

type wrapper struct{ centralmap.CentralMap } // a built-in map or a formula, whose methods it may override

func (w wrapper) Bind(ctx context.Context, threads int) centralmap.CentralMap {
	if inner, ok := w.CentralMap.(centralmap.Binder); ok {
		w.CentralMap = inner.Bind(ctx, threads)
	}
	return w
}

// A map that wraps another passes the limits of a run on to it.
func ExampleBinder() {
	ctx, cancel := context.WithCancel(context.Background())
	m := wrapper{centralmap.Sqrt()}.Bind(ctx, 1)
	cancel()
	x := mat.NewSymDense(2, []float64{2, 1, 1, 2})
	_, err := m.Phi(x, x)
	fmt.Println(err)
	// Output: map sqrt: context canceled
}
