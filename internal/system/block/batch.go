// Package block is the Newton system's side of the cone: all that depends on which
// kind a block is. A [Set] holds the blocks of one problem. It deals them into
// batches of one kind each, and runs each stage of an iteration on all batches.
//
// A kind is two types, a kind and a batch, and a line in the table of kinds. Those of
// nonnegative blocks are in nonnegative.go, those of PSD blocks in psd*.go, and so on. What
// the kinds share is the study of the plug-ins: a [Nature].
package block

import (
	"errors"
	"fmt"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// A batch is some blocks of one kind, in ascending order. Its methods loop over them,
// so thousands of small blocks need one call. A block that fails sets its err.
type batch interface {
	// factor takes in one side of a new iterate. It samples X, factors what the other
	// methods need, and fails with the side's errOutside unless that is interior.
	factor(e *dense.Engine, side Side)
	// advance sets one side of the iterate to its old value plus α times the direction,
	// and then does what factor does.
	advance(e *dense.Engine, side Side, d *Direction, alpha float64)
	// linearize scales the iterate and evaluates the map there. It sets each block's
	// trace and route, and its share of M: E, as a [schur.Operator].
	linearize(e *dense.Engine)
	// sample sets r.Z to the sample of ΔX = h − E(ΔS), where constraints touch it.
	sample(e *dense.Engine, r *Request)
	// expand stores all of that ΔX, and its sample, in r.Direction.
	expand(e *dense.Engine, r *Request)
	// boundary lowers [block.least] to the least eigenvalues of X⁻¹ΔX and S⁻¹ΔS.
	boundary(e *dense.Engine, d *Direction)
	// cycles estimates the work at each point, and in each solve with its boundary.
	cycles() (factor, solve float64)
}

// A kind tells what its blocks cost, and makes batches of them.
type kind interface {
	// work is a rough measure of the cost of a stage on a block of the given order, and
	// shared tells whether the threads can share that work.
	work(order int) (work float64, shared bool)
	// numbers estimates how many a run holds for the block.
	numbers(order int, nature *Nature) float64
	// batches groups blocks that one thread works on.
	batches(blocks []*block) []batch
}

var kinds = [...]kind{
	cone.PSD:         psdKind{},
	cone.Nonnegative: nonnegativeKind{},
	cone.SecondOrder: secondOrderKind{},
	cone.Hermitian:   psdKind{},
	cone.Rotated:     secondOrderKind{},
	cone.Free:        freeKind{},
}

// kindOf returns the index in kinds of the kind that serves a block.
func kindOf(shape cone.Block) cone.Kind {
	if shape.Kind == cone.PSD && shape.Order == 1 {
		return cone.Nonnegative
	}
	return shape.Kind
}

// Bytes estimates the memory that a run holds for the blocks of c: the iterate, its
// factors and a few directions.
func Bytes(c cone.Cone, nature *Nature) float64 {
	const perBlock, perNumber = 2000, 8
	bytes := 0.0
	for _, shape := range c {
		bytes += perBlock + perNumber*kinds[kindOf(shape)].numbers(shape.Order, nature)
	}
	return bytes
}

// A block is what every kind knows of one block of the cone.
type block struct {
	*pattern.Block
	set   *Set
	index int
	trace float64 // Φ•I
	route sdp.Route
	// detour says why the route is the general one.
	detour string
	*outcome

	profile            profile // at the order that the map sees
	hkm, bilinear, law shortcut
}

// An outcome is that of the stage that is running. Those of all blocks lie side by side,
// since each stage ends with a look at them.
type outcome struct{ err error }

func (b *block) x() []float64     { return b.set.X.Raw(b.index) }
func (b *block) slack() []float64 { return b.Of(b.set.Slack) }

// least returns, for each side, the least eigenvalue that e's thread has seen, or zero.
func (b *block) least(e *dense.Engine) *[2]float64 { return &b.set.work[e.Index()].least }

// moveX sets the numbers lo to hi of X to their old values plus α times the direction.
func (b *block) moveX(d *Direction, alpha float64, lo, hi int) {
	x := b.x()[lo:hi]
	copy(x, b.set.OldX.Raw(b.index)[lo:])
	dense.Axpy(alpha, d.X.Raw(b.index)[lo:hi], x)
}

// moveSlack does the same for the values of S on the pattern.
func (b *block) moveSlack(d *Direction, alpha float64) {
	copy(b.slack(), b.Of(b.set.OldSlack))
	dense.Axpy(alpha, b.Of(d.S), b.slack())
}

// A Side is one half of the pair: X or S.
type Side int

// The two sides.
const (
	Primal Side = iota
	Dual
)

// ErrOutside is matched by the error for an X or S that is not inside the cone.
var ErrOutside = errors.New("not positive definite")

var errOutside = [...]error{Primal: fmt.Errorf("X is %w", ErrOutside), Dual: fmt.Errorf("S is %w", ErrOutside)}

// A Direction is the blocks' part of a solution of the system: ΔX and ΔS.
type Direction struct {
	X *cone.Element
	// On the pattern: the sample of ΔX, and the values of ΔS.
	Sample, S []float64
	// Rough tells that the direction will not be followed, so its boundary may be rough.
	Rough  bool
	scaled []scaledStep // of the blocks on the entrywise route
}

// NewDirection returns storage for a direction.
func NewDirection(shape cone.Cone, data *pattern.Data) Direction {
	end := len(shape) // of the blocks of matrices
	for end > 0 && shape[end-1].Kind.IsVector() {
		end--
	}
	return Direction{X: shape.Zero(), Sample: data.Vector(), S: data.Vector(), scaled: make([]scaledStep, end)}
}

// Reset makes d ready for a new solve.
func (d *Direction) Reset() {
	for k := range d.scaled {
		d.scaled[k].current = false
	}
}

// A Request is a right-hand side of Burer and Monteiro's (12a), to be solved for ΔX in
// the original variables:
//
//	ΔX = h − E(ΔS),   h the pull-back of Φₓ⁻¹(νI − τΦ − ½Φ''[ΔXₐ,ΔSₐ]²).
type Request struct {
	Nu, Tau float64
	Earlier *Direction // (ΔXₐ, ΔSₐ), or nil
	Reach   float64    // the α of the remainder along it
	DS      []float64  // ΔS on the pattern
	Free    []float64  // on the pattern, ΔX of the free blocks; a sample takes nil for zero
	// Images, if not nil, has just solved for that ΔS, and supplies E(ΔS).
	Images linear.Scaled

	Z         []float64  // where a sample goes, on the pattern
	Direction *Direction // where an expansion goes
	// Add tells an expansion to add to the direction rather than overwrite it.
	Add bool
	// Resume tells it that the last sample had the same h, so that its work may be
	// used again.
	Resume bool
	// Again tells it less: that the last sample with any h had this one.
	Again bool
}

// homogeneous reports whether H = 0.
func (r *Request) homogeneous() bool { return r.Nu == 0 && r.Tau == 0 && r.Earlier == nil }

// kept returns the factor of the direction's old value in its new one.
func (r *Request) kept() float64 {
	if r.Add {
		return 1
	}
	return 0
}
