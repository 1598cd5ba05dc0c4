package rewrite

import (
	"slices"

	"github.com/conepath/conepath/cone"
)

// numbers is a point, with each block as [cone.Element.Raw] has it.
type numbers[T any] struct {
	X [][]T
	Y []T
	S [][]T
}

// A mover takes points between the two problems. What it writes to starts as zero.
type mover[T any] struct {
	*Rewriting
	arithmetic[T]
}

func (m mover[T]) forward(dst, src numbers[T]) {
	copy(dst.Y, src.Y)
	for k := range m.parts {
		p := &m.parts[k]
		if src.X != nil {
			m.forwardX(p, dst.X, src.X[k])
		}
		if src.S != nil {
			s := m.withLinks(p, src.S[k])
			m.apply(p, dst.S, s, 1)
			copy(dst.Y[p.link:], s[p.Len():])
		}
	}
}

func (m mover[T]) back(dst, src numbers[T]) {
	copy(dst.Y, src.Y)
	for k := range m.parts {
		p := &m.parts[k]
		if src.X != nil {
			m.gather(p, dst.X[k], src.X, true)
		}
		if src.S != nil && (p.kept || p.Kind != cone.Free) {
			m.gather(p, dst.S[k], src.S, false)
		}
	}
}

// entries calls visit with each entry that data may list of a block with so many rows, and its images.
func (p *part) entries(rows int, visit func(i, j int, images []image)) {
	var list []image
	for i := range rows {
		for j := i; j == i || j < rows && p.Kind == cone.Hermitian; j++ {
			if p.Kind.IsVector() || p.States(i, j) {
				list = p.images(list[:0], i, j)
				visit(i, j, list)
			}
		}
	}
}

// index returns where the numbers of a block, and its links, have entry (i, j).
func (p *part) index(i, j int) int {
	if p.Kind.IsVector() {
		return i
	}
	return p.Index(i, j)
}

func (m mover[T]) set(b cone.Block, raw []T, i, j int, v T) {
	raw[b.Index(i, j)], raw[b.Index(j, i)] = v, v
}

// apply writes α·L(s).
func (m mover[T]) apply(p *part, dst [][]T, s []T, alpha float64) {
	if p.kept {
		copy(dst[p.first], s)
		return
	}
	p.entries(p.Order+p.links, func(i, j int, images []image) {
		for _, at := range images {
			m.set(m.To[at.block], dst[at.block], at.row, at.col, m.mul(m.of(alpha*at.factor), s[p.index(i, j)]))
		}
	})
}

// gather sets v to L*(X) if adjoint, and otherwise to the mean of what S says of each entry.
func (m mover[T]) gather(p *part, v []T, src [][]T, adjoint bool) {
	if p.kept {
		copy(v, src[p.first])
		return
	}
	p.entries(p.Order, func(i, j int, images []image) {
		sum := m.of(0)
		for _, at := range images {
			factor := at.factor
			if !adjoint {
				factor = 1 / factor
			} else if at.row != at.col && i == j {
				factor *= 2
			}
			sum = m.add(sum, m.mul(m.of(factor), src[at.block][m.To[at.block].Index(at.row, at.col)]))
		}
		if !adjoint {
			sum = m.quo(sum, m.of(float64(len(images))))
		}
		if m.set(p.Block, v, i, j, sum); p.Kind == cone.Hermitian {
			row, col, sign := cone.Twin(i, j)
			m.set(p.Block, v, row, col, m.mul(m.of(sign), sum))
		}
	})
	if p.isNorm() {
		m.raise(p, v)
	}
}

func (m mover[T]) squares(v []T) T {
	sum := m.of(0)
	for _, u := range v {
		sum = m.add(sum, m.mul(u, u))
	}
	return sum
}

// room returns by how much the square of the tail of a norm is under its bound.
func (m mover[T]) room(p *part, v []T) T {
	return m.sub(m.mul(m.of(float64(p.heads())), m.mul(v[0], v[p.heads()-1])), m.squares(v[p.heads():]))
}

// raise adds to the heads of a norm what takes it to the boundary, if it is outside.
func (m mover[T]) raise(p *part, v []T) {
	excess := m.sub(m.of(0), m.room(p, v))
	if !m.positive(excess) {
		return
	}
	tail := m.squares(v[p.heads():])
	if p.Kind == cone.SecondOrder {
		v[0] = m.sqrt(tail)
		return
	}
	apart := m.sub(v[0], v[1])
	if divisor := m.add(m.sqrt(m.add(m.mul(apart, apart), m.add(tail, tail))), m.add(v[0], v[1])); m.positive(divisor) {
		shift := m.quo(excess, divisor)
		v[0], v[1] = m.add(v[0], shift), m.add(v[1], shift)
	}
}

// withLinks returns v followed by the values of its links, which share half of its room.
func (m mover[T]) withLinks(p *part, v []T) []T {
	if p.links == 0 {
		return v
	}
	share := m.quo(m.room(p, v), m.of(float64(2*p.links)))
	if !m.positive(share) {
		share = m.of(0)
	}
	v = slices.Clip(v)
	for arrow := range p.links {
		lo, hi := p.tail(arrow)
		v = append(v, m.sqrt(m.add(m.squares(v[lo:hi]), share)))
	}
	return v
}

// forwardX writes an X with L*(X) = x.
func (m mover[T]) forwardX(p *part, dst [][]T, x []T) {
	half := m.of(0.5)
	switch {
	case p.isNorm():
		v := m.withLinks(p, x)
		for arrow := range p.links + 1 {
			// A second-order cone with head t is a rotated one with heads t and t/2.
			head := v[0]
			if arrow < p.links {
				head = v[p.Order+arrow]
			}
			rest := m.mul(half, head)
			if arrow == p.links && p.Kind == cone.Rotated {
				rest = v[1]
			}
			lo, hi := p.tail(arrow)
			m.arrowX(p, dst[p.first+arrow], head, rest, v[lo:hi])
		}
	case p.kept || p.Kind == cone.Hermitian:
		m.apply(p, dst, x, 0.5)
	default: // both halves of a free variable are well inside
		for i, v := range x {
			least := m.of(1)
			if !m.positive(v) {
				least = m.sub(least, v)
			}
			dst[p.first][2*i], dst[p.first][2*i+1] = m.add(least, v), least
		}
	}
}

// arrowX writes [[x₀/2, x̄ᵀ/2], [x̄/2, uuᵀ + εI]], with u = x̄/√(2x₀), and the ε that gives the
// second block the trace x₁. That εI is its Schur complement.
func (m mover[T]) arrowX(p *part, dst []T, x0, x1 T, tail []T) {
	n, half, scale := len(tail)+1, m.of(0.5), m.of(0)
	if m.positive(x0) {
		scale = m.quo(m.of(1), m.sqrt(m.add(x0, x0)))
	}
	u := make([]T, len(tail))
	for t, v := range tail {
		u[t] = m.mul(scale, v)
	}
	epsilon := m.quo(m.sub(x1, m.squares(u)), m.of(float64(len(u))))
	dst[p.hub*n+p.hub] = m.mul(half, x0)
	for t, ut := range u {
		i := p.row(t)
		row := dst[i*n:][:n]
		for other, v := range u {
			row[p.row(other)] = m.mul(ut, v)
		}
		row[i], row[p.hub] = m.add(row[i], epsilon), m.mul(half, tail[t])
		dst[p.hub*n+i] = row[p.hub]
	}
}
