package wide

import "math"

// Clear sets a to zero.
func (a Matrix) Clear() {
	width := a.precision.width()
	for i := 0; i < a.Rows && a.Cols > 0; i++ {
		if a.right == width {
			clear(a.from(i, 0)[:a.Cols*width])
			continue
		}
		for j := range a.Cols {
			clear(a.at(i, j))
		}
	}
}

// Scale sets a to αa. With α = 0 it does not read a.
func (a Matrix) Scale(alpha float64) {
	switch alpha {
	case 1:
	case 0:
		a.Clear()
	default:
		var space scalarSpace
		a.scale(space.scalar(a.precision, alpha))
	}
}

// scale multiplies a by a 1 × 1 matrix.
func (a Matrix) scale(by Matrix) { a.MulEntries(Matrix{a.Rows, a.Cols, 0, 0, a.precision, by.data}) }

// MulEntries multiplies each entry of a by that of b.
func (a Matrix) MulEntries(b Matrix) {
	if a.paired() {
		for i := range a.Rows {
			for j := range a.Cols {
				x := a.from(i, j)
				pairAt(x).times(pairAt(b.from(i, j))).put(x)
			}
		}
		return
	}
	var space tallySpace
	t := space.tally(a.precision.width())
	for i := range a.Rows {
		for j := range a.Cols {
			t.sum(a.at(i, j), false, false, 1, a.from(i, j), 0, b.from(i, j), 0)
		}
	}
}

// AddScaled sets a to a + αb.
func (a Matrix) AddScaled(alpha float64, b Matrix) {
	var space scalarSpace
	a.AddMultiple(space.scalar(a.precision, alpha), b)
}

// AddMultiple sets a to a + αb, for a 1 × 1 matrix α.
func (a Matrix) AddMultiple(alpha, b Matrix) {
	a.AddProducts(Matrix{a.Rows, a.Cols, 0, 0, a.precision, alpha.data}, b)
}

// AddProducts adds to each entry of a the product of those of u and v.
func (a Matrix) AddProducts(u, v Matrix) {
	if a.Cols == 1 {
		a, u, v = a.T(), u.T(), v.T()
	}
	if !a.paired() {
		var space tallySpace
		t := space.tally(a.precision.width())
		for i := range a.Rows {
			for j := range a.Cols {
				t.sum(a.at(i, j), true, false, 1, u.from(i, j), 0, v.from(i, j), 0)
			}
		}
		return
	}
	run := 1
	if a.right == 2 && v.right == 2 && u.right <= 2 {
		run = a.Cols
	}
	for i := range a.Rows {
		for j := 0; j < a.Cols; j += run {
			sweep(u.right != 0, run, 1, 1, u.from(i, j), 0, v.from(i, j), 0, a.from(i, j))
		}
	}
}

// positive reports whether a 1 × 1 matrix is positive and finite.
func (a Matrix) positive() bool {
	if a.paired() {
		return a.Float(0, 0) > 0 && a.Float(0, 0) <= math.MaxFloat64
	}
	x := a.at(0, 0)
	return x[0] != 0 && x.valid() && !x.head().negative()
}

// inverseRoot sets the 1 × 1 matrix x to a^(−1/root), where root is 1 or 2. Newton's
// step x + x(1 − a·x^root)/root doubles the bits of a guess in float64.
func (a Matrix) inverseRoot(root int, x Matrix) {
	guess := func(v float64) float64 {
		if root == 2 {
			v = math.Sqrt(v)
		}
		return 1 / v
	}
	if a.paired() {
		v, g := pairAt(a.data), pair{high: guess(a.Float(0, 0))}
		if v = v.times(g); root == 2 {
			v = v.times(g)
		}
		// The series of (1 − e)^(−1/root), to second order.
		e, r := (1-v.high)-v.low, 1/float64(root)
		twoSum(g.high, float64(g.high*(r*e*(1+(r+1)/2*e)))).put(x.data)
		return
	}
	v, g := a.at(0, 0), x.at(0, 0)
	if v[0] == 0 || !v.valid() {
		g[0] = invalid
		return
	}
	f, exponent := v.split()
	odd := exponent & int64(root-1)
	if g.setFloat(guess(math.Ldexp(f, 64*int(odd)))); g.valid() {
		g[0] -= uint64(newHead((exponent-odd)/int64(root), 0, false))
	}
	var spaces [3]scalarSpace
	var space tallySpace
	t := space.tally(len(v))
	e, w, weight := spaces[0].scalar(a.precision, 0), spaces[1].scalar(a.precision, 0), spaces[2].scalar(a.precision, 1/float64(root))
	for bits := Precision(50); bits < a.precision+4; bits *= 2 {
		t.sum(w.at(0, 0), false, false, 1, v, 0, g, 0)
		e.SetFloat(0, 0, 1)
		if root == 1 {
			t.sum(e.at(0, 0), true, true, 1, w.data, 0, weight.data, 0)
		} else {
			t.sum(e.at(0, 0), true, true, 1, w.data, 0, g, 0)
			t.sum(e.at(0, 0), false, false, 1, e.data, 0, weight.data, 0)
		}
		t.sum(g, true, false, 1, e.data, 0, g, 0)
	}
}
