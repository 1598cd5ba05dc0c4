//go:build !purego

package eigen

import "github.com/conepath/conepath/internal/dense"

func init() {
	if set := dense.Kernel(); set == "avx2" || set == "avx512" {
		largest, rotate, updateMultiply = largestAVX2, rotateAVX2, updateMultiplyAVX2
		poleTerms, poleQuotients, rootRatios = poleTermsAVX2, poleQuotientsAVX2, rootRatiosAVX2
	}
}

func largestAVX2(x []float64) float64
func rotateAVX2(x, y []float64, c, s float64)
func updateMultiplyAVX2(x, y, v, w, a []float64, stride int)
func poleTermsAVX2(d, z []float64, origin, offset float64) (sum, slope float64)
func poleQuotientsAVX2(d, z, dst []float64, origin, offset float64)
func rootRatiosAVX2(d, origin, offset []float64, x float64) float64
