package predcorr

import (
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// Memory implements [sdp.MemoryEstimator]. It leaves out the Schur matrix if that is
// never formed. The sparse factor of AAᵀ that takes its place is not counted.
func (m Method) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	options := newton.Options{Map: settings.Map, Scaling: settings.Scaling}
	if m.Schur != Cholesky {
		options.Iterative = new(matrixFree).conjugateGradients
	}
	return newton.Memory(p, options)
}

// Memory is as for [Method.Memory].
func (m Modified) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return Method(m).Memory(p, settings)
}

// Memory is as for [Method.Memory].
func (m Practical) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return Method{Schur: m.Schur}.Memory(p, settings)
}
