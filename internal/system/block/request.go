package block

import (
	"errors"
	"fmt"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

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

func (s Side) outside() error { return errOutside[s] }

// An Iterate is the point at which the blocks work.
type Iterate struct {
	sdp.Point
	// On the pattern: the sample of X, and the values of S.
	Sample, Slack []float64
	// OldX and OldSlack are where a step starts.
	OldX     *cone.Element
	OldSlack []float64
}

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
	return Direction{X: shape.Zero(), Sample: data.Vector(), S: data.Vector(), scaled: make([]scaledStep, len(shape))}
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
	// Images, if not nil, has just solved for that ΔS, and supplies E(ΔS).
	Images linear.Scaled

	Z         []float64  // where a sample goes, on the pattern
	Direction *Direction // where an expansion goes
	// Add tells an expansion to add to the direction rather than overwrite it.
	Add bool
	// Resume tells it that the last sample had the same h, so that its work may be
	// used again.
	Resume bool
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
