package driver

import (
	"context"
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

func TestBeginBindsThePlugIns(t *testing.T) {
	p := generate.MaxCut(1, 6, 3)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run, err := Begin(ctx, p, sdp.Settings{}, Defaults{})
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()
	one, start := mat.NewDiagDense(1, []float64{1}), run.Start()
	for _, want := range []error{nil, context.Canceled} {
		_, errMap := run.Map.Phi(one, one)
		_, errSet := run.Scaling.Choose(one, one)
		_, errSpectrum := theory.Framework{Map: run.Map, Scaling: run.Scaling}.Spectrum(start.X, start.S)
		_, errProducts := run.Products().Spectrum(start.X, start.S)
		if !errors.Is(errProducts, want) {
			t.Errorf("the eigenvalues of XS have the error %v, want %v", errProducts, want)
		}
		if !errors.Is(errMap, want) || !errors.Is(errSet, want) || !errors.Is(errSpectrum, want) {
			t.Errorf("the errors are %v, %v and %v, want %v", errMap, errSet, errSpectrum, want)
		}
		cancel()
	}
}
