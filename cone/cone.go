package cone

// Kind tells the families of cones apart.
type Kind int

const (
	// PSD is the cone of positive semidefinite matrices.
	PSD Kind = iota
	// Nonnegative is the nonnegative orthant, seen as the diagonal PSD matrices.
	Nonnegative
)

// A Block is one factor of a product cone.
type Block struct {
	Kind  Kind
	Order int // the number of rows
}

// Degree returns the number of eigenvalues of an element of the block.
func (b Block) Degree() int { return b.Order }

// Len returns how many numbers an element stores for the block.
func (b Block) Len() int {
	if b.Kind == Nonnegative {
		return b.Order
	}
	return b.Order * b.Order
}

// Index returns where [Element.Raw] has entry (i, j), or −1 if the block has no such entry.
func (b Block) Index(i, j int) int {
	switch {
	case uint(i) >= uint(b.Order) || uint(j) >= uint(b.Order):
	case b.Kind == PSD:
		return i*b.Order + j
	case i == j:
		return i
	}
	return -1
}

// A Cone is a product of blocks. Its elements are block-diagonal matrices.
type Cone []Block

// Order returns the number of rows: the sum of the orders of the blocks.
func (c Cone) Order() int {
	n := 0
	for _, b := range c {
		n += b.Order
	}
	return n
}

// Degree returns the number of eigenvalues of an element: the n of μ = X•S/n.
func (c Cone) Degree() int {
	n := 0
	for _, b := range c {
		n += b.Degree()
	}
	return n
}
