package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// Books are the limits of a run and how it ended, whatever kind of problem it is on.
type Books struct {
	Tolerance float64
	// Status is empty until the run ends.
	Status  sdp.Status
	Message string

	ctx   context.Context
	limit int
	began time.Time
}

// Open starts the books of a run, with limits that have passed [CheckLimits].
func Open(ctx context.Context, tolerance float64, iterations int) Books {
	return Books{Tolerance: cmp.Or(tolerance, sdp.DefaultTolerance), ctx: ctx, limit: iterations, began: time.Now()}
}

// Elapsed returns the time since the run began.
func (b *Books) Elapsed() time.Duration { return time.Since(b.began) }

// Ended reports whether the run has its status.
func (b *Books) Ended() bool { return b.Status != "" }

// Stop ends the run. The first status given stands.
func (b *Books) Stop(status sdp.Status, message string) {
	if !b.Ended() {
		b.Status, b.Message = status, message
	}
}

// Fail ends the run because a step could not be computed, or its context ended.
func (b *Books) Fail(err error) {
	if b.ctx.Err() != nil {
		b.Stop(Interruption(b.ctx))
	} else {
		b.Stop(sdp.NumericalFailure, err.Error())
	}
}

// Interruption returns the status and the message of a run whose context has ended.
func Interruption(ctx context.Context) (sdp.Status, string) {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return sdp.TimeLimit, "the time limit was reached"
	}
	return sdp.Canceled, "the run was canceled"
}

// Enforce ends the run if its context has ended, or so many steps are its limit.
func (b *Books) Enforce(steps int) {
	if err := b.ctx.Err(); err != nil {
		b.Fail(err)
	} else if steps >= b.limit {
		b.Stop(sdp.IterationLimit, fmt.Sprintf("the limit of %d iterations was reached", b.limit))
	}
}

// CheckLimits returns an error that names the first limit of a run that is out of
// range. Zero stands for the default of each.
func CheckLimits(tolerance float64, iterations, threads int) error {
	switch {
	case !(tolerance >= 0 && tolerance < 1):
		return fmt.Errorf("the tolerance is %v, and must lie between 0 and 1", tolerance)
	case iterations < 0:
		return fmt.Errorf("the iteration limit is %d, and must not be negative", iterations)
	}
	return dense.CheckThreads(threads)
}
