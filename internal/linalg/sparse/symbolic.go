package sparse

import (
	"slices"
)

// Symbolic is the structure of a Cholesky factor. It does not change, and any
// number of factors and goroutines can share it.
type Symbolic struct {
	order, rank []int32 // column k of the factor is variable order[k]; rank is the inverse
	supernodes  []supernode
	owner       []int32 // the supernode of each column

	stored, nonzeros int // entries with and without the padding of the panels
	flops            float64
}

// A supernode is a run of columns stored as one row-major panel: a square, of
// which the lower triangle is used, above the rows that any of them has below.
type supernode struct {
	first, width int32
	parent       int32
	nonzeros     int     // without padding
	offset       int     // of the panel in Cholesky.Values
	below        []int32 // ascending
}

func (s *supernode) end() int32 { return s.first + s.width }

func (s *supernode) height() int { return int(s.width) + len(s.below) }

// Analyze orders a symmetric matrix of order n and finds the structure of its
// factor. The pattern is the diagonal and, for each clique, all pairs of its
// members, which lie in [0, n), in any order, and may repeat. An edge is a
// clique of two. No clique is ever expanded into its pairs.
func Analyze(n int, cliques [][]int32) *Symbolic { return AnalyzeBordered(n, cliques, n, n) }

// AnalyzeWithin is [Analyze], or nil if the factor would take more than so many bytes, or about a minute.
// On an expander the ordering alone could take hours. So it ends once the variables that remain
// would not fit, if each had as many neighbours as the pivots have come to.
func AnalyzeWithin(n int, cliques [][]int32, bytes int64) *Symbolic {
	const mostFlops, memory = 3e12, 1000
	usual := 0.0 // a running mean of the widths, which one large clique does not sway
	order := partialOrder(n, cliques, func(width, remaining int) bool {
		usual += (float64(width) - usual) / memory
		entries := min(usual, float64(remaining)) * float64(remaining) / 2
		return 8*entries > float64(bytes) || entries*usual > mostFlops
	})
	if len(order) < n {
		return nil
	}
	s := newSymbolic(cliques, Inverse(order))
	if s.flops > mostFlops || 8*float64(s.nonzeros) > float64(bytes) {
		return nil
	}
	if s.findRows(cliques); s.Bytes() > bytes {
		return nil
	}
	return s
}

// newSymbolic finds the supernodes, without their rows, for an order of elimination.
func newSymbolic(cliques [][]int32, rank []int32) *Symbolic {
	parent := eliminationTree(cliques, rank)
	place := postorder(parent)
	parent = renumber(parent, place)
	for v, j := range rank {
		rank[v] = place[j]
	}
	count := columnCounts(cliques, rank, parent)

	s := &Symbolic{rank: rank}
	for _, c := range count {
		s.nonzeros += int(c)
		s.flops += float64(c) * float64(c)
	}
	s.partition(parent, count)
	return s
}

// A cluster is a supernode in the making.
type cluster struct{ width, below, nonzeros int }

// Padding buys fewer and wider panels. A supernode may store paddingShare of
// zeros, and paddingAllowance more, which cost about as much as a visit to one.
const (
	paddingShare     = 0.1
	paddingAllowance = 16
)

// absorb merges a child into c if that stores few zeros.
func (c *cluster) absorb(child cluster) bool {
	merged := cluster{c.width + child.width, c.below, c.nonzeros + child.nonzeros}
	// The child's columns grow to the height of c. A large c must not hide many
	// short columns in its share: they are cheaper on their own.
	added := child.width * (c.width + c.below - child.below)
	zeros := merged.width*(merged.width+1)/2 + merged.width*merged.below - merged.nonzeros
	if added > 0 && (added > child.nonzeros/2+paddingAllowance ||
		float64(zeros) > paddingShare*float64(merged.nonzeros)+paddingAllowance) {
		return false
	}
	*c = merged
	return true
}

// partition groups the columns into supernodes, each a connected piece of the
// elimination tree, and renumbers them so that each is a run.
func (s *Symbolic) partition(parent, count []int32) {
	n := len(parent)
	children := Group(n, func(emit func(p, j int32)) {
		for j, p := range parent {
			if p != none {
				emit(p, int32(j))
			}
		}
	})
	clusters := make([]cluster, n) // by their last column
	mergedInto, total := slices.Repeat([]int32{none}, n), n
	for j := range int32(n) {
		clusters[j] = cluster{1, int(count[j]) - 1, int(count[j])}
		tallestFirst := children.At(j)
		slices.SortStableFunc(tallestFirst, func(a, b int32) int { return int(count[b] - count[a]) })
		for _, child := range tallestFirst {
			if clusters[j].absorb(clusters[child]) {
				mergedInto[child] = j
				total--
			}
		}
	}

	// In the order of their last columns, the clusters are in postorder too.
	s.supernodes = make([]supernode, 0, total)
	index, next := make([]int32, n), make([]int32, n)
	first := int32(0)
	for j, c := range clusters {
		if mergedInto[j] == none {
			index[j], next[j] = int32(len(s.supernodes)), first
			s.supernodes = append(s.supernodes, supernode{
				first: first, width: int32(c.width), parent: none, nonzeros: c.nonzeros, offset: s.stored,
			})
			first += int32(c.width)
			s.stored += c.width * (c.width + c.below)
		}
	}
	s.owner = make([]int32, n)
	for j, v := range Inverse(s.rank) {
		last := findRoot(mergedInto, int32(j))
		s.rank[v], s.owner[next[last]] = next[last], index[last]
		next[last]++
		if int(last) == j && parent[j] != none {
			s.supernodes[index[j]].parent = index[findRoot(mergedInto, parent[j])]
		}
	}
	s.order = Inverse(s.rank)
}

// findRows lists the rows below each supernode. Row i is in the supernodes on
// the paths from its entries in the matrix up to its own.
func (s *Symbolic) findRows(cliques [][]int32) {
	n := len(s.rank)
	starts := Group(n, func(emit func(i, k int32)) {
		eachEdge(cliques, s.rank, func(j, i int32) { emit(i, s.owner[j]) })
	})
	visited := newMarks(len(s.supernodes))
	below := Group(len(s.supernodes), func(emit func(k, i int32)) {
		for i := range int32(n) {
			visited.reset()
			visited.add(s.owner[i])
			for _, k := range starts.At(i) {
				for ; visited.add(k); k = s.supernodes[k].parent {
					emit(k, i)
				}
			}
		}
	})
	for k := range s.supernodes {
		s.supernodes[k].below = below.At(int32(k))
	}
}

// Nonzeros returns the number of nonzeros in the factor, the diagonal included.
func (s *Symbolic) Nonzeros() int { return s.nonzeros }

// Flops returns the floating-point operations of a factorisation, which are
// about n³/3 for a dense matrix.
func (s *Symbolic) Flops() float64 { return s.flops }

// Bytes estimates the memory of this structure and one factor. PrepareMany takes
// up to 24 bytes more for each nonzero.
func (s *Symbolic) Bytes() int64 {
	const perColumn, perSupernode, perRow = 32, 96, 8
	bytes := 8*int64(s.stored) + perColumn*int64(len(s.rank))
	for k := range s.supernodes {
		bytes += perSupernode + perRow*int64(len(s.supernodes[k].below))
	}
	return bytes
}

// Position returns the index in Cholesky.Values of entry (i, j), which is also
// entry (j, i), in the caller's numbering. It returns −1 if the factor has no
// place for it, which never happens within the pattern.
func (s *Symbolic) Position(i, j int) int {
	row, column := max(s.rank[i], s.rank[j]), min(s.rank[i], s.rank[j])
	node := &s.supernodes[s.owner[column]]
	r := int(row - node.first)
	if row >= node.end() {
		k, found := slices.BinarySearch(node.below, row)
		if !found {
			return none
		}
		r = int(node.width) + k
	}
	return node.offset + r*int(node.width) + int(column-node.first)
}
