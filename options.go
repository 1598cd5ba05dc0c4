package conepath

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// Options controls [Solve]. The zero value is the default.
type Options struct {
	// Map and Scaling define the search direction. With neither, the method takes
	// the direction of its paper. A map alone runs on the set that suits it.
	Map     centralmap.CentralMap
	Scaling scaling.ScalingSet
	// Method is the algorithm. Nil means [longstep.Mehrotra], or, if there is no Map or Scaling
	// either, whichever [sdp.Approach] is estimated to be cheapest.
	Method sdp.Method

	// Exact calls Map and Scaling at every iterate, and lets no closed form stand in for
	// them: see [sdp.Shortcut]. It also makes a Precision of zero mean float64.
	Exact bool
	// Correctors is the most correctors in an iteration of [longstep.Mehrotra]. Zero means
	// from one to seven, by what they cost, which differs from one direction to another.
	Correctors int
	// NoPresolve gives the method the problem in its own blocks and units. Only
	// constraints that depend on others are removed, since no method can run with them.
	NoPresolve bool
	// NoChordal runs the interior-point loop on the problem's own blocks, however large and
	// sparse they are. So do Exact, NoPresolve, and a Precision beyond float64.
	NoChordal bool
	// Factored spares the result its dense Point wherever the answer was found as
	// [sdp.Result.Factored]. The Observer then gets no point from a method that holds none.
	Factored bool
	// Interior asks for a well-centred feasible point on a side whose objective is zero: y and S
	// if b = 0, and X if C = 0. If both are zero, it is not the point 0 unless no other is feasible.
	// Centring is done in float64, so more digits only test its answer, whatever the Precision or Tolerance.
	Interior bool

	// Tolerance bounds the errors of an optimal point. It is less than 1, and zero
	// means [sdp.DefaultTolerance].
	Tolerance float64
	// MaxIterations limits the iterations. Zero means a limit that suits the method.
	MaxIterations int
	// TimeLimit, if not zero, acts as a deadline on the context.
	TimeLimit time.Duration
	// MaxMemory is the most bytes that a solve may be estimated to need. Zero means
	// what the machine, the container and the process's limits allow. No limit counts
	// for more than the addresses that the process has.
	MaxMemory int64
	// Threads limits the goroutines that compute. Zero means GOMAXPROCS. Results
	// repeat bit for bit at a given number.
	Threads int

	// Precision is the number of decimal digits to work in. 16 is float64. Zero lets the
	// default method take as many as the problem needs, within a budget of work, and holds
	// any other to float64.
	Precision int
	// Rational, if not nil, returns the exact numbers that the problem's are roundings of.
	// It is called at most once, and only if more digits or a proof are needed. Nil
	// takes each float64 as exact.
	Rational func() *sdp.RationalProblem
	// Certify asks for [sdp.Result.Proof]: bounds on the optimum, or infeasibility, proved with
	// all rounding accounted for. It changes neither the status nor the point.
	Certify bool

	// CutoffAbove, if not nil, ends the run with the status [sdp.Cutoff] once a lower bound with
	// [sdp.Evidence] is above it. CutoffBelow does so once an upper bound is below it.
	CutoffAbove, CutoffBelow *float64

	// Start, if not nil, is the first iterate, such as the point of an earlier
	// result. It need not be feasible. If X or S is on the boundary of the cone or
	// outside it, it is moved inside. The default method also moves it in if it is the
	// answer to a nearby problem, and drops the answer to a distant one.
	// The [sdp.LowRank] approach keeps only as much of X as has a low rank.
	// Solve does not change it.
	Start *sdp.Point
	// FactoredStart is a Start in factored form. At most one of the two is set.
	FactoredStart *sdp.FactoredPoint
	// Checkpoint, if not empty, names a file that keeps the latest iterate, whole or not at all.
	// If the file exists the solve resumes from it, and it is an error if that is damaged, or is of
	// another problem, method or direction. The file stays when the solve ends.
	Checkpoint string
	// Observer, if not nil, is called at every iterate, on the goroutine of Solve.
	// The objectives and the gap are in the caller's units; the errors and the point
	// are those of the presolved problem.
	Observer func(sdp.Progress)
}

// resolve checks the options against p, and fills in the defaults.
func (o *Options) resolve(p *sdp.Problem) error {
	if err := driver.CheckLimits(o.Tolerance, o.MaxIterations, o.Threads); err != nil {
		return err
	}
	switch {
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v, and must not be negative", o.TimeLimit)
	case o.Correctors < 0:
		return fmt.Errorf("the number of correctors is %d, and must not be negative", o.Correctors)
	case o.Precision != 0 && (o.Precision < 16 || o.Precision > 10_000):
		return fmt.Errorf("the precision is %d digits, and must lie between 16 and 10000", o.Precision)
	case o.CutoffAbove != nil && math.IsNaN(*o.CutoffAbove), o.CutoffBelow != nil && math.IsNaN(*o.CutoffBelow):
		return errors.New("the cutoff is NaN; leave it nil for none")
	case o.MaxMemory < 0:
		return fmt.Errorf("the memory limit is %d bytes, and must not be negative", o.MaxMemory)
	}
	if o.Start != nil {
		if err := p.ValidatePoint(*o.Start); err != nil {
			return fmt.Errorf("the start: %w", err)
		}
	}
	if o.FactoredStart != nil {
		if o.Start != nil {
			return errors.New("there is both a Start and a FactoredStart")
		}
		if err := p.ValidateFactored(*o.FactoredStart); err != nil {
			return fmt.Errorf("the start: %w", err)
		}
	}
	if o.Method == nil {
		o.Method = longstep.Mehrotra{}
	}
	if _, practical := o.Method.(longstep.Mehrotra); o.Precision == 0 && (!practical || o.Exact || o.NoPresolve) {
		o.Precision = 16 // an experiment is not rescued
	}
	if o.Tolerance == 0 {
		o.Tolerance = sdp.DefaultTolerance
	}
	if o.MaxMemory == 0 {
		o.MaxMemory = memory.Limit()
	}
	o.MaxMemory = min(o.MaxMemory, memory.Ceiling())
	return nil
}

// choice returns the approaches that the options leave open, before they are resolved.
func (o *Options) choice() solve.Choice {
	switch {
	case o.Exact || o.NoPresolve || o.NoChordal || o.Precision > 16:
		return solve.LoopAlone
	case o.Method != nil || o.Map != nil || o.Scaling != nil || o.Correctors != 0:
		return solve.AnyForm
	}
	return solve.AnyMethod
}

// course describes the resolved options that a checkpoint must have been written under: those that
// decide which iterates a run passes through.
func (o *Options) course() string {
	m, set := plugins.Direction(o.Map, o.Scaling, nil)
	return fmt.Sprintf("the method %T, %s, %s, exact: %t, chordal: %t, presolve: %t",
		o.Method, lift.Culprit{Role: "map", Plugin: m}.Name(), lift.Culprit{Role: "scaling", Plugin: set}.Name(), o.Exact, !o.NoChordal, !o.NoPresolve)
}
