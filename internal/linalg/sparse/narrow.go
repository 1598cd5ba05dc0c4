package sparse

// The loops for panels of up to narrowPanel columns, most of the work where a factor is very
// sparse. Each width that is written out keeps its operands in registers.

// shortDot is the product of x and the start of y, where a call would cost more than the sum.
func shortDot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// subtractProducts takes from y[index[t]] the product of x and row t of the matrix a.
func subtractProducts(y []float64, index []int32, x, a []float64) {
	switch len(x) {
	case 1:
		x0, a := x[0], a[:len(index)]
		for t, j := range index {
			y[j] -= x0 * a[t]
		}
	case 2:
		x0, x1 := x[0], x[1]
		for t, j := range index {
			r := (*[2]float64)(a[2*t : 2*t+2])
			y[j] -= x0*r[0] + x1*r[1]
		}
	case 3:
		x0, x1, x2 := x[0], x[1], x[2]
		for t, j := range index {
			r := (*[3]float64)(a[3*t : 3*t+3])
			y[j] -= x0*r[0] + x1*r[1] + x2*r[2]
		}
	case 4:
		x0, x1, x2, x3 := x[0], x[1], x[2], x[3]
		for t, j := range index {
			r := (*[4]float64)(a[4*t : 4*t+4])
			y[j] -= x0*r[0] + x1*r[1] + x2*r[2] + x3*r[3]
		}
	case 5:
		x0, x1, x2, x3, x4 := x[0], x[1], x[2], x[3], x[4]
		for t, j := range index {
			r := (*[5]float64)(a[5*t : 5*t+5])
			y[j] -= x0*r[0] + x1*r[1] + x2*r[2] + x3*r[3] + x4*r[4]
		}
	case 6:
		x0, x1, x2, x3, x4, x5 := x[0], x[1], x[2], x[3], x[4], x[5]
		for t, j := range index {
			r := (*[6]float64)(a[6*t : 6*t+6])
			y[j] -= x0*r[0] + x1*r[1] + x2*r[2] + x3*r[3] + x4*r[4] + x5*r[5]
		}
	default:
		for t, j := range index {
			y[j] -= shortDot(x, a[t*len(x):])
		}
	}
}

// subtractRows takes from x each row t of the matrix a, times y[index[t]].
func subtractRows(x, a []float64, index []int32, y []float64) {
	w, j := len(x), 0
	for ; j+3 <= w; j += 3 {
		x0, x1, x2, p := x[j], x[j+1], x[j+2], j
		for _, i := range index {
			r, v := (*[3]float64)(a[p:p+3]), y[i]
			x0, x1, x2, p = x0-r[0]*v, x1-r[1]*v, x2-r[2]*v, p+w
		}
		x[j], x[j+1], x[j+2] = x0, x1, x2
	}
	if j < w { // one column, taken twice, or two
		x0, x1, p, last := x[j], x[w-1], j, w-1-j
		for _, i := range index {
			v := y[i]
			x0, x1, p = x0-a[p]*v, x1-a[p+last]*v, p+w
		}
		x[j], x[w-1] = x0, x1
	}
}

// solveRows overwrites each row r of a with r·L⁻ᵀ, for the triangle l of order w, whose
// diagonal has the given inverses.
func solveRows(a, l []float64, w int, inverse *[narrowPanel]float64) {
	switch w {
	case 1:
		for t := range a {
			a[t] *= inverse[0]
		}
		return
	case 2:
		for ; len(a) >= 2; a = a[2:] {
			a[0] *= inverse[0]
			a[1] = (a[1] - a[0]*l[2]) * inverse[1]
		}
		return
	}
	for ; len(a) >= w; a = a[w:] {
		r0 := a[0] * inverse[0]
		r1 := (a[1] - r0*l[w]) * inverse[1]
		r2 := (a[2] - (r0*l[2*w] + r1*l[2*w+1])) * inverse[2]
		a[0], a[1], a[2] = r0, r1, r2
		for j := 3; j < w; j++ {
			row := l[j*w:][:j]
			sum := r0*row[0] + r1*row[1] + r2*row[2]
			for k := 3; k < j; k++ {
				sum += a[k] * row[k]
			}
			a[j] = (a[j] - sum) * inverse[j]
		}
	}
}
