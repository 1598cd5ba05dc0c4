package sparse

import "github.com/conepath/conepath/internal/linalg/dense"

// Solve sets x = A⁻¹x.
func (c *Cholesky) Solve(e *dense.Engine, x []float64) {
	c.SolveFactor(e, dense.Plain, x)
	for k, sign := range c.pivots.Sign {
		x[k] *= sign
	}
	c.SolveFactor(e, dense.Transposed, x)
}

// SolveFactor sets x = F⁻¹x, or x = F⁻ᵀx if op is dense.Transposed.
func (c *Cholesky) SolveFactor(e *dense.Engine, op dense.Op, x []float64) {
	n := len(c.order)
	y, scratch := c.vectors[:n], c.vectors[n:]
	copy(y, x)
	if op == dense.Plain {
		for k, i := range c.order {
			x[k] = y[i]
		}
		for k := range c.supernodes {
			c.forward(e, &c.supernodes[k], x, scratch)
		}
		return
	}
	for k := len(c.supernodes) - 1; k >= 0; k-- {
		c.backward(e, &c.supernodes[k], y, scratch)
	}
	for k, i := range c.order {
		x[i] = y[k]
	}
}

// forward takes the columns of one supernode in the solution of Lx = b.
func (c *Cholesky) forward(e *dense.Engine, node *supernode, x, scratch []float64) {
	w, own := int(node.width), x[node.first:node.end()]
	if w <= narrowPanel {
		l := c.Values[node.offset:]
		for i := range own {
			own[i] = (own[i] - shortDot(own[:i], l[i*w:])) / l[i*w+i]
		}
		subtractProducts(x, node.below, own, l[w*w:])
		return
	}
	diagonal, below := c.blocks(node)
	e.SolveLower(dense.Plain, diagonal, own)
	if below.Rows > 0 {
		e.Gemv(dense.Plain, 1, below, own, 0, scratch[:below.Rows])
		for r, i := range node.below {
			x[i] -= scratch[r]
		}
	}
}

// backward takes the columns of one supernode in the solution of Lᵀx = b.
func (c *Cholesky) backward(e *dense.Engine, node *supernode, x, scratch []float64) {
	w, own := int(node.width), x[node.first:node.end()]
	if w <= narrowPanel {
		l := c.Values[node.offset:]
		subtractRows(own, l[w*w:], node.below, x)
		for j := w - 1; j >= 0; j-- {
			sum := own[j]
			for i := j + 1; i < w; i++ {
				sum -= l[i*w+j] * own[i]
			}
			own[j] = sum / l[j*w+j]
		}
		return
	}
	diagonal, below := c.blocks(node)
	if below.Rows > 0 {
		for r, i := range node.below {
			scratch[r] = x[i]
		}
		e.Gemv(dense.Transposed, -1, below, scratch[:below.Rows], 1, own)
	}
	e.SolveLower(dense.Transposed, diagonal, own)
}
