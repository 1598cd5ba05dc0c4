package conepath_test

import (
	"context"
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

func errorOf[T any](_ T, err error) error { return err }

func TestNilIsAnErrorWhereThereIsOne(t *testing.T) {
	p, point := generate.Feasible(1, mixed, 4)
	ctx, aho, unit := t.Context(), centralmap.AHO(), mat.NewDiagDense(2, []float64{1, 1})
	var none context.Context
	var missing *mat.SymDense
	solver, errSolver := newton.NewSolver(ctx, p, newton.Options{})
	local, errLocal := theory.At(aho, unit, unit)
	program, errProgram := sdlcp.FromSDP(ctx, p)
	ksh, errKSH := shortstep.KSH(0.5)
	if errSolver != nil || errLocal != nil || errProgram != nil || errKSH != nil {
		t.Fatal(errSolver, errLocal, errProgram, errKSH)
	}
	defer solver.Close()
	system, _ := solver.At(point)
	identity := func(dst, x *cone.Element) { dst.Copy(x) }
	calls := []func() error{
		func() error { return errorOf(newton.NewSolver(ctx, nil, newton.Options{})) },
		func() error { return errorOf(newton.NewSolver(none, p, newton.Options{})) },
		func() error { return errorOf(solver.At(sdp.Point{})) },
		func() error { return system.Solve(nil, newton.Target{}) },
		func() error { return system.SolveFor(nil, point.X, 1) },
		func() error { return system.SolveFor(new(newton.Direction), nil, 1) },
		func() error { return errorOf(system.Toward(1, new(newton.Direction))) },
		func() error { _, _, err := system.Step(nil, 1, 1); return err },
		func() error { return errorOf(ksh(nil, unit)) },
		func() error { return errorOf(ksh(unit, missing)) },
		func() error { return errorOf(theory.At(nil, unit, unit)) },
		func() error { return errorOf(theory.At(aho, nil, unit)) },
		func() error { return errorOf(theory.At(aho, unit, missing)) },
		func() error { return errorOf(theory.Framework{}.Mu(nil, point.S)) },
		func() error { return errorOf(theory.Framework{}.Distance(point.X, nil)) },
		func() error { return errorOf(theory.Remainder(nil, unit, unit, unit, unit, 1)) },
		func() error { return errorOf(theory.Remainder(aho, unit, unit, nil, unit, 1)) },
		func() error { return errorOf(theory.Remainder(aho, unit, unit, unit, missing, 1)) },
		func() error { return errorOf(theory.Framework{}.Analyze(ctx, nil, point.S, theory.Budget{})) },
		func() error { return errorOf(local.Curvature(nil, unit)) },
		func() error { return errorOf(local.Curvature(unit, missing)) },
		func() error { return errorOf(sdlcp.New(ctx, nil, identity, point.X)) },
		func() error { return errorOf(sdlcp.New(ctx, identity, identity, nil)) },
		func() error { return errorOf(sdlcp.Standard(ctx, nil, point.X)) },
		func() error { return errorOf(sdlcp.FromSDP(ctx, nil)) },
		func() error { return errorOf(sdlcp.NearestCorrelation(ctx, nil)) },
		func() error { return errorOf(sdlcp.NearestCorrelation(ctx, missing)) },
		func() error { return errorOf(sdlcp.Solve(ctx, nil, sdlcp.Settings{})) },
		func() error { return errorOf(sdlcp.Solve(none, program.Problem, sdlcp.Settings{})) },
		func() error {
			return errorOf(sdlcp.Solve(ctx, program.Problem, sdlcp.Settings{Start: new(sdlcp.Pair)}))
		},
	}
	for _, m := range []sdp.Method{
		longstep.Mehrotra{}, longstep.LongStep{}, longstep.TwoSided{}, shortstep.Method{}, affine.Method{}, affine.Trajectory{},
		predcorr.Method{Schur: predcorr.Series}, predcorr.Modified{}, predcorr.Practical{},
	} {
		calls = append(calls,
			func() error { return errorOf(m.Run(ctx, nil, sdp.Settings{})) },
			func() error { return errorOf(m.Run(none, p, sdp.Settings{})) },
			func() error { return errorOf(m.Run(ctx, p, sdp.Settings{Start: new(sdp.Point)})) })
	}
	for i, call := range calls {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("a panic: %v", cause)
				}
			}()
			if call() == nil {
				t.Error("no error")
			}
		})
	}
}
