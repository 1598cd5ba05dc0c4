package eigen

import "math"

// These are the inner loops that package dense has no kernel for. Each is the
// specification of the assembly of the same name. The first slice sets the
// length, and the others must be at least as long: the assembly does not check.

// largestGo returns the largest entry of x in size, or NaN if there is one.
func largestGo(x []float64) float64 {
	var top uint64 // without their signs, floats are ordered as their bits are
	for _, v := range x {
		top = max(top, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(top >> 1)
}

// rotateGo sets (x, y) = (cx + sy, cy − sx).
func rotateGo(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, xi := range x {
		x[i], y[i] = c*xi+s*y[i], c*y[i]-s*xi
	}
}

// updateMultiplyGo sets A = A − vwᵀ − wvᵀ and then y = Ax, for a symmetric A of
// order len(x). It keeps only the lower triangle up to date.
//
// The assembly works on both triangles, which spares it every horizontal sum,
// and on whole vectors: the rows, v, w and y need room for a multiple of four.
func updateMultiplyGo(x, y, v, w, a []float64, stride int) {
	for i, xi := range x {
		row, vi, wi, sum := a[i*stride:][:i+1], v[i], w[i], 0.0
		x, y, v, w := x[:i+1], y[:i+1], v[:i+1], w[:i+1]
		for j := range i {
			entry := row[j] - vi*w[j] - wi*v[j]
			row[j] = entry
			sum += entry * x[j]
			y[j] += entry * xi
		}
		row[i] -= 2 * vi * wi
		y[i] = sum + row[i]*xi
	}
}

// probeCount is the number of points in probes.
const probeCount = 8

// probes are points λ = origin + offset, and four sums over the poles at each.
// With δⱼ = (dⱼ − origin) − offset and zⱼ > 0, they are of:
type probes struct {
	origin, offset [probeCount]float64
	sum            [probeCount]float64 // zⱼ²/δⱼ
	size           [probeCount]float64 // zⱼ²/|δⱼ|
	slope          [probeCount]float64 // zⱼ²/δⱼ²
	tilt           [probeCount]float64 // zⱼ²/(δⱼ|δⱼ|)
}

// poleTermsGo computes the sums at the first count probes. The assembly may do
// more, and needs at least one pole.
func poleTermsGo(d, z []float64, p *probes, count int) {
	z = z[:len(d)]
	for k := range count {
		var sum, size, slope, tilt float64
		origin, offset := p.origin[k], p.offset[k]
		for j, dj := range d {
			q := z[j] / (dj - origin - offset)
			abs := math.Abs(q)
			sum, size, slope, tilt = sum+q*z[j], size+abs*z[j], slope+q*q, tilt+q*abs
		}
		p.sum[k], p.size[k], p.slope[k], p.tilt[k] = sum, size, slope, tilt
	}
}

// poleQuotientsGo sets dstⱼ = zⱼ/δⱼ, with δⱼ as in probes.
func poleQuotientsGo(d, z, dst []float64, origin, offset float64) {
	dst, z = dst[:len(d)], z[:len(d)]
	for j, dj := range d {
		dst[j] = z[j] / (dj - origin - offset)
	}
}

// rootRatiosGo returns Π ((originᵢ − x) + offsetᵢ) / (dᵢ − x).
func rootRatiosGo(d, origin, offset []float64, x float64) float64 {
	origin, offset = origin[:len(d)], offset[:len(d)]
	product := 1.0
	for i, di := range d {
		product *= (origin[i] - x + offset[i]) / (di - x)
	}
	return product
}
