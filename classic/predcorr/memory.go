package predcorr

import (
	"github.com/conepath/conepath/internal/schur"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// Memory estimates the bytes that a run on p holds. Unlike [newton.Memory], it
// leaves out the Schur matrix if that is never formed. The sparse factor of AAᵀ
// that takes its place is not counted.
func (m Method) Memory(p *sdp.Problem) int64 {
	if m.Schur == Cholesky {
		return newton.Memory(p)
	}
	return max(0, newton.Memory(p)-int64(schur.Bytes(p)))
}

// Memory is as for [Method.Memory].
func (m Modified) Memory(p *sdp.Problem) int64 { return Method(m).Memory(p) }

// Memory is as for [Method.Memory].
func (m Practical) Memory(p *sdp.Problem) int64 { return Method{Schur: m.Schur}.Memory(p) }
