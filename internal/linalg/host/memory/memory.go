// Package memory finds out how much memory the process may use.
package memory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"sync"

	"github.com/conepath/conepath/cone"
)

// unlimited stands for a limit that does not exist or cannot be read.
const unlimited = math.MaxInt64

// limits are what the system tells of the process.
type limits struct {
	usual   int64 // physical memory, or the container's share; swap may add to it
	ceiling int64 // the addresses that are left
	threads int   // how many threads the ceiling has room for, or zero for any number
}

// system reads the limits once.
var system = sync.OnceValue(func() limits {
	l := systemLimits()
	// Go's heap spans at most 2 GiB with 32-bit pointers, and 2⁴⁸ bytes otherwise.
	l.ceiling = min(l.ceiling, int64(1)<<min(bits.UintSize-1, 48)-1)
	l.usual = min(l.usual, l.ceiling)
	return l
})

// Limit returns the bytes that work may take if its caller names no limit: the least of
// the machine's physical memory, the container's limit and the [Ceiling], or what
// [Confine] leaves.
func Limit() int64 {
	if a := confined.Load(); a != nil {
		return a.work()
	}
	return system().usual
}

// Ceiling returns the bytes that no limit can exceed, because the process has no more
// addresses.
func Ceiling() int64 { return system().ceiling }

// Threads returns n, or as many threads of the system as the [Ceiling] has room for.
func Threads(n int) int { return min(n, cmp.Or(system().threads, n)) }

// ErrLimit is what every [Error] wraps.
var ErrLimit = errors.New("the problem does not fit in memory")

// An Error says that a problem does not fit.
type Error struct {
	Need   float64 // bytes; it can exceed any integer type
	Limit  int64
	Reason string
	// Partial says that Need leaves out the method's share, which is not known yet.
	Partial bool
}

func (e *Error) Error() string {
	nearly := "about"
	if e.Partial {
		nearly = "at least"
	}
	return fmt.Sprintf("the problem needs %s %s of memory and the limit is %s: %s",
		nearly, Format(gross(e.Need)), Format(gross(float64(e.Limit))), e.Reason)
}

func (e *Error) Unwrap() error { return ErrLimit }

// Format writes a number of bytes to three digits, in decimal units.
func Format(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB", "EB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}

type observerKey struct{}

// WithObserver returns a context whose solves leave room for an observer that holds so
// many matrices of the largest block.
func WithObserver(ctx context.Context, matrices int) context.Context {
	return context.WithValue(ctx, observerKey{}, matrices)
}

// Observer returns the bytes that [WithObserver] has asked for, in a run on c.
func Observer(ctx context.Context, c cone.Cone) (bytes float64) {
	matrices, _ := ctx.Value(observerKey{}).(int)
	for k := range c {
		bytes = max(bytes, float64(matrices)*Point(c[k:k+1])/2)
	}
	return bytes
}

// Point returns the bytes of the X and S of one point of c.
func Point(c cone.Cone) float64 {
	numbers := 0.0
	for _, b := range c {
		n := float64(b.Order)
		if !b.Kind.IsVector() {
			n *= n
		}
		numbers += n
	}
	return 2 * 8 * numbers
}

// CheckPoint returns an error unless a point of c fits in the [Limit], beside so many sparse entries.
func CheckPoint(c cone.Cone, entries int) error {
	if need := Point(c) + 32*float64(entries); need > float64(Limit()) {
		return &Error{Need: need, Limit: Limit(), Reason: "the X and S of a solution are dense"}
	}
	return nil
}
