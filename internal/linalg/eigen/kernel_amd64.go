//go:build !purego

package eigen

import "github.com/conepath/conepath/internal/linalg/dense"

// The kernels follow package dense's choice of instruction set.
var (
	avx512 = dense.Kernel() == "avx512"
	avx2   = avx512 || dense.Kernel() == "avx2"
)

func largest(x []float64) float64 {
	if avx2 {
		return largestAVX2(x)
	}
	return largestGo(x)
}

func rotate(x, y []float64, c, s float64) {
	if avx2 {
		rotateAVX2(x, y, c, s)
	} else {
		rotateGo(x, y, c, s)
	}
}

func updateMultiply(x, y, v, w, a []float64, stride int) {
	if avx2 {
		updateMultiplyAVX2(x, y, v, w, a, stride)
	} else {
		updateMultiplyGo(x, y, v, w, a, stride)
	}
}

func poleTerms(d, z []float64, p *probes, count int) {
	switch {
	case avx512:
		poleTermsAVX512(d, z, p)
	case avx2:
		poleTermsAVX2(d, z, p, count)
	default:
		poleTermsGo(d, z, p, count)
	}
}

func poleQuotients(d, z, dst []float64, origin, offset float64) {
	if avx2 {
		poleQuotientsAVX2(d, z, dst, origin, offset)
	} else {
		poleQuotientsGo(d, z, dst, origin, offset)
	}
}

func rootRatios(d, origin, offset []float64, x float64) float64 {
	if avx2 {
		return rootRatiosAVX2(d, origin, offset, x)
	}
	return rootRatiosGo(d, origin, offset, x)
}

//go:noescape
func largestAVX2(x []float64) float64

//go:noescape
func rotateAVX2(x, y []float64, c, s float64)

//go:noescape
func updateMultiplyAVX2(x, y, v, w, a []float64, stride int)

//go:noescape
func poleTermsAVX2(d, z []float64, p *probes, count int)

//go:noescape
func poleQuotientsAVX2(d, z, dst []float64, origin, offset float64)

//go:noescape
func rootRatiosAVX2(d, origin, offset []float64, x float64) float64

//go:noescape
func poleTermsAVX512(d, z []float64, p *probes)
