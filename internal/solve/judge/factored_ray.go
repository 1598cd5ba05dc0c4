package judge

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// FactoredRay reports whether the violations of a normalised ray are small. That alone proves
// nothing: it confirms the way back of a ray that has passed the full test in another form.
func FactoredRay(e *dense.Engine, p *sdp.Problem, status sdp.Status, ray sdp.FactoredPoint, limit int64) bool {
	const tolerance = 1e-8
	homogeneous := *p
	if status == sdp.PrimalInfeasible {
		homogeneous.C = nil
	} else {
		homogeneous.B = make([]float64, len(p.B))
	}
	f := NewFactored(e, &homogeneous, ray, limit)
	errs, estimated := f.Errors()
	if status == sdp.PrimalInfeasible {
		return !estimated && f.Dual > 0 && max(errs[2], errs[3]) <= tolerance*f.Dual
	}
	return !estimated && f.Primal < 0 && max(errs[0], errs[1]) <= -tolerance*f.Primal
}
