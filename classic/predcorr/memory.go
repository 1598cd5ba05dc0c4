package predcorr

import (
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// arcPoints is the room, in points, for the two further directions of an [arc], each
// held in two forms, and for their sum.
const arcPoints = 6

// Memory implements [sdp.MemoryEstimator]. It leaves out the Schur matrix if that is
// never formed. The factor of AAᵀ that takes its place is not counted.
func (m Method) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	defaults := driver.Defaults{Scaling: scaling.HKM()}
	if m.Schur != Cholesky {
		defaults.Iterative = new(matrixFree).conjugateGradients
	}
	return driver.Memory(p, settings, defaults, arcPoints)
}

// Memory is as for [Method.Memory].
func (m Modified) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return Method(m).Memory(p, settings)
}

// Memory is as for [Method.Memory].
func (m Practical) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return Method{Schur: m.Schur}.Memory(p, settings)
}
