package cone

// Kind tells the two families of cones apart.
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

// stored returns how many numbers an element keeps for the block.
func (b Block) stored() int {
	if b.Kind == Nonnegative {
		return b.Order
	}
	return b.Order * b.Order
}

// A Cone is a product of blocks. Its elements are block-diagonal matrices.
type Cone []Block

// Order returns the sum of the orders of the blocks: the n of the papers.
func (c Cone) Order() int {
	n := 0
	for _, b := range c {
		n += b.Order
	}
	return n
}
