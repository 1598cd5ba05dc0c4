package gram

// Size returns how many numbers of the factor a solve reads.
func (g *Matrix) Size() float64 {
	if g.sparse != nil {
		return float64(len(g.sparse.Values)) + 2*float64(g.order)*float64(g.long)
	}
	return float64(g.order) * float64(g.order) / 2
}
