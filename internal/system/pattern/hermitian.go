package pattern

// Share returns the weight in the inner product of each number of a block of matrices: ½
// in a Hermitian block, which holds each twice.
func (b *Block) Share() float64 {
	if b.twin != nil {
		return 0.5
	}
	return 1
}

// pairTwins finds the twin of each position, from numbered entries that come in such pairs.
func (b *Block) pairTwins(entries []entry) {
	b.twin = make([]int32, len(b.Row))
	for p := range int32(b.Order) {
		b.twin[p] = p ^ 1
	}
	for t := 0; t < len(entries); t += 2 {
		p, q := entries[t].position, entries[t+1].position
		b.twin[p], b.twin[q] = q, p
	}
}

// AddTwins adds to a sample, where constraints touch it, that of the twin matrix ΩAΩᵀ, with
// Ω the embedding of i. The product PᵀQ of two embeddings is that of their even rows plus
// its twin. In a real block it does nothing.
func (b *Block) AddTwins(z []float64) {
	if b.twin == nil {
		return
	}
	for p, q := range b.twin[:b.Touched] {
		if int(q) > p {
			sign := float64(1 - (b.Row[p]^b.Col[p])&1*2)
			z[p] += sign * z[q]
			z[q] = sign * z[p]
		}
	}
}
