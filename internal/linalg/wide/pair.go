package wide

import (
	"math"
	"unsafe"
)

// A pair is the double-double high + low. In a matrix it is two words, and high is the
// sum rounded. Products are wrapped in float64(…) where they must not be fused.
type pair struct{ high, low float64 }

func pairAt(x []uint64) pair { return pair{math.Float64frombits(x[0]), math.Float64frombits(x[1])} }

// pairs views words as pairs.
func pairs(x []uint64) []pair { return unsafe.Slice((*pair)(unsafe.Pointer(&x[0])), len(x)/2) }

func (p pair) put(x []uint64) { x[0], x[1] = math.Float64bits(p.high), math.Float64bits(p.low) }

// twoSum returns a + b exactly.
func twoSum(a, b float64) pair {
	s := a + b
	v := s - a
	return pair{s, (a - (s - v)) + (b - v)}
}

// mulAdd returns p + ab, not normalised. It is twoSum of the high parts, in which one
// fused operation also recovers the rounding error of their product.
func (p pair) mulAdd(a, b pair) pair {
	s := p.high + float64(a.high*b.high)
	v := s - p.high
	ofProduct := math.FMA(a.high, b.low, math.FMA(a.high, b.high, -v))
	return pair{s, p.low + (ofProduct + math.FMA(a.low, b.high, p.high-(s-v)))}
}

func (p pair) times(q pair) pair {
	high := float64(p.high * q.high)
	low := math.FMA(p.low, q.high, math.FMA(p.high, q.low, math.FMA(p.high, q.high, -high)))
	s := high + low
	return pair{s, low - (s - high)}
}

// sweepPortable adds sign·Σaᵢbᵢⱼ to cⱼ for j < n, or with entrywise sign·Σaᵢⱼbᵢⱼ. The sum
// is over i < k, which moves a and b by their steps, in words. Neither n nor k is zero.
//
// The low part grows as the sum goes on, and its rounding errors with it, so callers keep
// k within [depth].
func sweepPortable(entrywise bool, n, k int, sign float64, a []uint64, aStep int, b []uint64, bStep int, c []uint64) {
	var room [breadth]pair
	for first := 0; first < n; first += breadth {
		sums, c := room[:min(breadth, n-first)], pairs(c[2*first:])
		for j := range sums {
			sums[j] = pair{sign * c[j].high, sign * c[j].low}
		}
		for i := range k {
			y := pairs(b[i*bStep+2*first:])[:len(sums)]
			if entrywise {
				for j, x := range pairs(a[i*aStep+2*first:])[:len(sums)] {
					sums[j] = sums[j].mulAdd(x, y[j])
				}
			} else if x := pairAt(a[i*aStep:]); a[i*aStep] != 0 {
				for j := range sums {
					sums[j] = sums[j].mulAdd(x, y[j])
				}
			}
		}
		for j, sum := range sums {
			c[j] = twoSum(sign*sum.high, sign*sum.low)
		}
	}
}

const (
	// A panel of the right operand has depth rows and breadth columns: 32 kB.
	depth, breadth = 64, 32
	// lanes is the most entries in a vector.
	lanes = 8
)

// addPairs adds sign·ab to c, in the way that suits their layout.
func addPairs(sign float64, a, b, c *Matrix) {
	m, n, k := c.Rows, c.Cols, a.Cols
	rowwise := n == 1 || c.right == 2
	switch {
	case a.right == 2 && b.down == 2 && k >= 4*lanes && min(m, n) < 4:
		for i := range m {
			for j := range n {
				dotPairs(k, sign, a.from(i, 0), b.from(0, j), c.from(i, j))
			}
		}
	case rowwise && m*n*k >= 2048 && n >= 4 && (m >= 16 || m >= 2 && b.right != 2):
		addPanels(sign, a, b, c)
	default:
		run := 1
		if rowwise && b.right == 2 {
			run = n
		}
		for l := 0; l < k; l += depth {
			for j := 0; j < n; j += run {
				for i := range m {
					sweep(false, run, min(depth, k-l), sign, a.from(i, l), a.right, b.from(l, j), b.down, c.from(i, j))
				}
			}
		}
	}
}

// addPanels copies b a panel at a time, and skips the panels that are zero.
func addPanels(sign float64, a, b, c *Matrix) {
	var panel [2 * depth * breadth]uint64
	for l := 0; l < a.Cols; l += depth {
		for j := 0; j < c.Cols; j += breadth {
			k, n, bits := min(depth, a.Cols-l), min(breadth, c.Cols-j), uint64(0)
			for i := range k {
				from, to := b.from(l+i, j), panel[2*n*i:][:2*n]
				for t := range n {
					to[2*t], to[2*t+1] = from[t*b.right], from[t*b.right+1]
					bits |= to[2*t]
				}
			}
			for i := 0; i < c.Rows && bits != 0; i++ {
				sweep(false, n, k, sign, a.from(i, l), a.right, panel[:], 2*n, c.from(i, j))
			}
		}
	}
}

// dotPairs adds sign·Σaᵢbᵢ to c, for k adjacent entries of each.
func dotPairs(k int, sign float64, a, b, c []uint64) {
	var sums [2 * lanes]uint64
	for l := 0; l < k; {
		n := min(lanes, k-l)
		terms := min(depth, (k-l)/n)
		sweep(true, n, terms, 1, a[2*l:], 2*n, b[2*l:], 2*n, sums[:])
		l += terms * n
	}
	one := [2]uint64{math.Float64bits(1)}
	sweep(false, 1, lanes, sign, one[:], 0, sums[:], 2, c)
}
