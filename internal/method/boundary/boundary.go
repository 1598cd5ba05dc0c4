// Package boundary is the boundary-point method of Povh, Rendl and Wiegele, "A boundary point method
// to solve semidefinite programs", for problems with very many constraints. It never forms the Schur
// matrix. A step is one projection on the cone, and two solves with a factor of AAᵀ that never changes.
//
// It is written as the Douglas–Rachford iteration on Z = X − σS, so that Anderson's acceleration
// has one vector to work on.
package boundary

import (
	"cmp"
	"context"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// Method is the boundary-point method. It takes no map and no scaling.
type Method struct {
	// Budget, if finite and not zero, says that another method stands by, and is the work that may be
	// lost before that. The run then gives up unless it is on course for an answer.
	Budget float64
}

const (
	// round is the number of steps that count as one iteration.
	round = 20
	// rounds is the default limit on iterations.
	rounds = 500
	// usualSteps is what a problem that suits the method takes.
	usualSteps = 300
)

// Takes implements [sdp.ConeTaker].
func (Method) Takes(cone.Kind, sdp.Settings) bool { return true }

// Memory implements [sdp.MemoryEstimator]. The factor of AAᵀ and a longer history take from what is left.
func (Method) Memory(p *sdp.Problem, _ sdp.Settings) int64 {
	const vectors, workspace, perEntry, perConstraint = 2*leastHistory + 13, 6, 50, 300
	numbers, largest := 0.0, 0.0
	for _, b := range p.Cone {
		element := memory.Point(cone.Cone{b}) / 2
		if b.Kind.IsVector() {
			numbers += element
		} else {
			numbers, largest = numbers+element/2, max(largest, element)
		}
	}
	if numbers/8 >= math.MaxInt32 { // too many for a column of a gram.Vector
		return math.MaxInt64 / 4
	}
	return int64(vectors*numbers + workspace*largest + 3*memory.Point(p.Cone) + perEntry*float64(pattern.Entries(p)) + perConstraint*float64(len(p.A)))
}

// Work estimates a run on p that goes well, in flops at the rate of a dense product. A cone that is
// mostly vectors and small matrices has the corners of a linear program, near which the method is slow.
func Work(p *sdp.Problem) float64 {
	const leastOrder, leastShare, cornered = 16, 0.25, 10
	curved, all := 0.0, 0.0
	for _, b := range p.Cone {
		if all += float64(b.Len()); !b.Kind.IsVector() && b.Order >= leastOrder {
			curved += float64(b.Len())
		}
	}
	if curved < leastShare*all {
		return cornered * usualSteps * stepWork(p)
	}
	return usualSteps * stepWork(p)
}

// stepWork is that of one step, apart from the solves with AAᵀ. The counts are fitted to timings.
func stepWork(p *sdp.Problem) float64 {
	work := 200*float64(pattern.Entries(p)) + 2000*float64(len(p.A))
	for _, b := range p.Cone {
		if n := float64(b.Order); b.Kind.IsVector() {
			work += 1000 * n
		} else {
			work += n * (1e5 + n*(1500+4.5*n))
		}
	}
	return work
}

// Run implements [sdp.Method].
func (m Method) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	e := dense.NewEngine(ctx, settings.Threads)
	defer e.Close()
	room := int64(math.MaxInt64)
	if settings.MaxMemory > 0 {
		room = settings.MaxMemory - m.Memory(p, settings)
	}
	s, err := newSpace(e, p, room)
	if err != nil {
		return sdp.Result{Status: sdp.NumericalFailure, Message: "the boundary-point method cannot factor AAᵀ: " + err.Error()}, nil
	}
	const solveWork = 50 // of a step, for each number of the factor
	spareSteps := (float64(room) - 8*s.gram.Size()) / 2 / (16 * float64(len(s.c)))
	r := newRun(s, p, settings, leastHistory+int(min(max(0, spareSteps), mostHistory-leastHistory)))
	r.Books = driver.Open(ctx, settings.Tolerance, cmp.Or(settings.MaxIterations, rounds))
	r.budget = cmp.Or(m.Budget, math.Inf(1)) / (stepWork(p) + solveWork*s.gram.Size())

	for r.begin(); !r.Ended(); {
		if err := r.step(r.setMargins); err != nil {
			r.Fail(err)
			break
		}
		r.balance()
		r.review()
	}
	return r.conclude(), nil
}
