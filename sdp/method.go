package sdp

import (
	"context"
	"time"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/scaling"
)

// DefaultTolerance is the bound on the six [Errors] where none is given.
const DefaultTolerance = 1e-7

// A Method is an interior-point algorithm. It takes the problem as it is, with
// no presolve, and needs linearly independent constraints. Bad input is an
// error; the outcome of a run is a [Status], with the best point found.
type Method interface {
	Run(ctx context.Context, p *Problem, settings Settings) (Result, error)
}

// A MemoryEstimator is a [Method] that knows how many bytes its run holds. Any other
// is taken to need what its Newton systems do.
type MemoryEstimator interface {
	Memory(p *Problem, settings Settings) int64
}

// A ConeTaker is a [Method] that takes other kinds of block than PSD and nonnegative ones.
// conepath.Solve rewrites a block in those two unless the method takes its kind.
type ConeTaker interface {
	Takes(kind cone.Kind, settings Settings) bool
}

// Settings holds what every [Method] takes. The zero value is the default.
type Settings struct {
	// Map and Scaling define the search direction. With neither, a method takes
	// the direction of its paper. A map alone runs on the set that suits it.
	Map     centralmap.CentralMap
	Scaling scaling.ScalingSet
	// Exact calls Map and Scaling at every iterate, and takes no [Shortcut].
	Exact bool
	// Correctors is the most correctors in an iteration, for a method that can take
	// any number. Zero leaves it to the method.
	Correctors int
	// Tolerance bounds the errors of an optimal point.
	Tolerance float64
	// Feasibility, if not zero, is the size that the first of the errors may have
	// to reach before the Judge is content. It is less than Tolerance where the
	// Judge weighs some constraints more heavily.
	Feasibility float64
	// MaxIterations limits the run. Zero means a limit that suits the method.
	MaxIterations int
	// Threads limits the goroutines that compute. Zero means GOMAXPROCS.
	Threads int
	// MaxMemory, if not zero, limits in bytes what a run takes for optional ends, such
	// as more accuracy. It does not make a run refuse a problem.
	MaxMemory int64
	// Start is the first iterate. If it is nil, the method finds one.
	Start *Point
	// Observer, if not nil, is called at every iterate.
	Observer func(Progress)
	// Judge, if not nil, has the last word on the run's points. It serves a
	// caller that hands the method a transformed problem.
	Judge Judge
}

// A Judge measures the points of a run by the standard of the problem that the
// run's own was derived from. It neither changes nor keeps them.
type Judge interface {
	// Error returns the error of an interior point. The run ends as optimal
	// when this is within the tolerance, and otherwise returns the point with
	// the least. It is asked only in the last phase of a run.
	Error(p Point) float64
	// Certifies reports whether ray proves the infeasible status.
	Certifies(status Status, ray Point) bool
}

// Progress describes one iterate.
type Progress struct {
	// Iteration counts the steps taken so far.
	Iteration int
	// Centering is true while a method that needs a feasible, centred start is
	// still looking for one.
	Centering                      bool
	PrimalObjective, DualObjective float64
	// Errors are those of the problem that the method runs on.
	Errors Errors
	// Gap is X•S/n.
	Gap float64
	// Sigma, PrimalStep and DualStep describe the step that led here.
	Sigma, PrimalStep, DualStep float64
	Elapsed                     time.Duration
	// Digits is the number of decimal digits that the run now works in, if conepath.Solve
	// has gone beyond float64. Note says why, at the first iterate after any change of plan.
	Digits int
	Note   string
	// Point is the iterate, in the variables that the method runs on. It is
	// valid during the call alone, and must not be changed.
	Point Point
}
