package cone

// Kind tells the families of cones apart.
type Kind int

const (
	// PSD is the cone of positive semidefinite matrices.
	PSD Kind = iota
	// Nonnegative is the nonnegative orthant, seen as the diagonal PSD matrices.
	Nonnegative
	// SecondOrder is the cone of vectors (x₀, x̄) with ‖x̄‖ ≤ x₀, of order two or more. Such a
	// vector has two eigenvalues, (x₀ ± ‖x̄‖)/√2.
	SecondOrder
	// Rotated is the cone of vectors (x₀, x₁, x̄) with ‖x̄‖² ≤ 2x₀x₁ and x₀, x₁ ≥ 0, of order two
	// or more. It is SecondOrder in the coordinates (x₀ ± x₁)/√2.
	Rotated
	// Free is a vector on which X has no constraint, and so S is zero. It has no eigenvalues.
	Free
	// Hermitian is the cone of complex positive semidefinite matrices. One of order n is held
	// as a real symmetric matrix of order 2n, with [[a, −b], [b, a]] in place of each entry
	// a + ib. The inner product is Re tr(XS), which is half that of the real matrices.
	Hermitian
)

var names = [...]string{
	PSD: "semidefinite", Nonnegative: "nonnegative", SecondOrder: "second-order",
	Rotated: "rotated second-order", Free: "free", Hermitian: "Hermitian",
}

// Name returns what messages call the kind, such as "second-order", or "" if it is unknown.
func (k Kind) Name() string {
	if uint(k) >= uint(len(names)) {
		return ""
	}
	return names[k]
}

// IsVector reports whether a block of the kind is a vector, which stands on the diagonal.
func (k Kind) IsVector() bool { return k != PSD && k != Hermitian }

// Twin returns the other entry of a [Hermitian] block that holds the number of entry (i, j),
// and its sign there.
func Twin(i, j int) (row, col int, sign float64) { return i ^ 1, j ^ 1, float64(1 - (i^j)&1*2) }

// A Block is one factor of a product cone.
type Block struct {
	Kind  Kind
	Order int // the number of rows: the length of a vector, and twice the complex order
}

// Degree returns the number of eigenvalues of an element of the block.
func (b Block) Degree() int {
	switch b.Kind {
	case SecondOrder, Rotated:
		return 2
	case Free:
		return 0
	case Hermitian:
		return b.Order / 2
	}
	return b.Order
}

// Len returns how many numbers an element stores for the block.
func (b Block) Len() int {
	if b.Kind.IsVector() {
		return b.Order
	}
	return b.Order * b.Order
}

// Index returns where [Element.Raw] has entry (i, j), or −1 if the block has no such entry.
func (b Block) Index(i, j int) int {
	switch {
	case uint(i) >= uint(b.Order) || uint(j) >= uint(b.Order):
	case !b.Kind.IsVector():
		return i*b.Order + j
	case i == j:
		return i
	}
	return -1
}

// States reports whether sparse data may list entry (i, j). Of a Hermitian block they list
// one of each two twins: for p ≥ q, (2p, 2q) is the real part of the complex entry (p, q), and for
// p > q, (2p+1, 2q) is its imaginary part. Either may be given as its mirror image.
func (b Block) States(i, j int) bool {
	lo, hi := min(i, j), max(i, j)
	return b.Index(i, j) >= 0 && (b.Kind != Hermitian || lo%2 == 0 && hi != lo+1)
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
