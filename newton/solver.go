package newton

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/kept"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// Options configures a [Solver]. The zero value is the default.
type Options struct {
	// Map defaults to [centralmap.AHO], and Scaling to the set that suits the map.
	Map     centralmap.CentralMap
	Scaling scaling.ScalingSet
	// Exact calls Map and Scaling at every point, and takes no [sdp.Shortcut].
	Exact bool
	// Threads limits the goroutines that compute. Zero means GOMAXPROCS.
	Threads int
	// MaxMemory, if not zero, is the most bytes in all that the solver may hold when
	// it outgrows the estimate of [Memory], for more accuracy near the optimum.
	MaxMemory int64
	// Operator, if not nil, takes the place of Map and Scaling.
	Operator Operator
	// Iterative, if not nil, takes the place of the factorisation of M.
	Iterative Iterative
}

func (o Options) withDefaults() Options {
	if o.Operator != nil {
		o.Map = nil
	}
	o.Map, o.Scaling = plugins.Direction(o.Map, o.Scaling, nil)
	return o
}

// study tries the plug-ins of options that have their defaults.
func (o Options) study(e *dense.Engine) block.Nature {
	return block.Study(e, block.Plugins{Map: o.Map, Scaling: o.Scaling, Operator: o.Operator, Exact: o.Exact})
}

// linear returns a new solver for Δy.
func (o Options) linear(ctx context.Context) linear.Solver {
	if o.Iterative != nil {
		return linear.Iterative(o.Iterative)
	}
	return linear.New(ctx)
}

// An Operator defines a direction that no map and scaling give. For one block of
// the cone it returns the E of ΔX + E(ΔS) = νS⁻¹ − τX.
type Operator func(x, s mat.Symmetric) (cone.Operator, error)

// An Iterative method sets dy to the solution of M·dy = rhs. M is never formed:
// apply sets dst to M·v. The method is called once for a direction, and its
// answer is not refined.
type Iterative func(apply func(dst, v []float64), rhs, dy []float64) error

// A Solver solves the Newton systems of one problem. It is not safe for
// concurrent use.
type Solver struct {
	problem   *sdp.Problem
	options   Options
	engine    *dense.Engine
	nature    block.Nature
	system    *System
	newLinear func() linear.Solver
}

// NewSolver returns a solver for p, whose constraints must be linearly
// independent. Once ctx ends, the solver's work stops with the context's error.
func NewSolver(ctx context.Context, p *sdp.Problem, options Options) (*Solver, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	store := kept.For(ctx, p)
	if store == nil { // or presolve has made it of a valid one
		if err := p.Validate(); err != nil {
			return nil, err
		}
	}
	if err := dense.CheckThreads(options.Threads); err != nil {
		return nil, err
	}
	if err := checkAddresses(p); err != nil {
		return nil, err
	}
	options = options.withDefaults()
	options.Map, options.Scaling = plugins.Bind(ctx, options.Map, options.Threads), plugins.Bind(ctx, options.Scaling, options.Threads)
	s := &Solver{problem: p, options: options, engine: dense.NewEngine(ctx, options.Threads)}
	s.nature = options.study(s.engine)
	if err := checkKinds(p.Cone, &s.nature, options); err != nil {
		s.Close()
		return nil, err
	}
	s.newLinear = func() linear.Solver { return options.linear(ctx) }
	if store != nil {
		s.system = newSystem(s, store.Data(), store.Matrix(s.engine.Threads()), s.newLinear())
	} else {
		s.layOut(nil)
	}
	return s, nil
}

// Close ends the solver's goroutines.
func (s *Solver) Close() { s.engine.Close() }

// layOut builds the system on a pattern that also covers slack, if that is not nil.
func (s *Solver) layOut(slack *cone.Element) {
	solver := s.newLinear()
	data := linear.LayOut(solver, s.problem, slack)
	s.system = newSystem(s, data, schur.New(data, s.engine.Threads()), solver)
}

// At returns the system at a point with X, S ≻ 0, which need not be feasible. The
// system refers to the point, and is valid until the next call.
func (s *Solver) At(point sdp.Point) (*System, error) {
	if p := s.problem; point.X == nil || point.S == nil || len(point.Y) != len(p.B) ||
		!slices.Equal(point.X.Cone(), p.Cone) || !slices.Equal(point.S.Cone(), p.Cone) {
		return nil, errors.New("the point does not have the shape of the problem")
	}
	for k := range s.system.data.Blocks {
		if !s.system.data.Blocks[k].Covers(point.S.Raw(k)) {
			s.layOut(point.S)
			break
		}
	}
	if err := s.system.blocks.MoveTo(point); err != nil {
		return nil, err
	}
	s.system.measure()
	return s.system, nil
}
