//go:build !amd64 || purego

package eigen

func largest(x []float64) float64 {
	return largestGo(x)
}

func rotate(x, y []float64, c, s float64) {
	rotateGo(x, y, c, s)
}

func updateMultiply(x, y, v, w, a []float64, stride int) {
	updateMultiplyGo(x, y, v, w, a, stride)
}

func poleTerms(d, z []float64, p *probes, count int) {
	poleTermsGo(d, z, p, count)
}

func poleQuotients(d, z, dst []float64, origin, offset float64) {
	poleQuotientsGo(d, z, dst, origin, offset)
}

func rootRatios(d, origin, offset []float64, x float64) float64 {
	return rootRatiosGo(d, origin, offset, x)
}
