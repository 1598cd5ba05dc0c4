package sparse

import "slices"

// eachEdge calls edge(i, j) with i < j, in the numbering of rank, for the edges
// of a graph that has the same Cholesky factor as the cliques. It joins the
// first member of a clique to the others: its elimination fills in the rest.
func eachEdge(cliques [][]int32, rank []int32, edge func(i, j int32)) {
	for _, clique := range cliques {
		first := int32(len(rank))
		for _, v := range clique {
			first = min(first, rank[v])
		}
		for _, v := range clique {
			if rank[v] != first {
				edge(first, rank[v])
			}
		}
	}
}

// eliminationTree returns the parent of each column, which is the row of its
// first nonzero below the diagonal of the factor, by Liu's algorithm.
func eliminationTree(cliques [][]int32, rank []int32) []int32 {
	n := len(rank)
	rows := Group(n, func(emit func(j, i int32)) {
		eachEdge(cliques, rank, func(i, j int32) { emit(j, i) })
	})
	parent, shortcut := slices.Repeat([]int32{none}, n), slices.Repeat([]int32{none}, n)
	for j := range int32(n) {
		for _, i := range rows.At(j) {
			for i != none && i != j {
				if shortcut[i] == none {
					parent[i] = j
				}
				shortcut[i], i = j, shortcut[i]
			}
		}
	}
	return parent
}

// postorder returns the place of each node in a postorder of a forest whose
// parents follow their children. Siblings keep their order.
func postorder(parent []int32) []int32 {
	size := slices.Repeat([]int32{1}, len(parent))
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}
	place := make([]int32, len(parent))
	free := make([]int32, len(parent)) // where the next child's subtree ends
	freeForRoots := int32(len(parent))
	for j := len(parent) - 1; j >= 0; j-- {
		end := &freeForRoots
		if parent[j] != none {
			end = &free[parent[j]]
		}
		place[j], free[j] = *end-1, *end-1
		*end -= size[j]
	}
	return place
}

// renumber returns the forest in which node j has become place[j].
func renumber(parent, place []int32) []int32 {
	moved := slices.Repeat([]int32{none}, len(parent))
	for j, p := range parent {
		if p != none {
			moved[place[j]] = place[p]
		}
	}
	return moved
}

// columnCounts returns the nonzeros in each column of the factor, the diagonal
// included, in time nearly linear in the input. The tree is in postorder.
//
// Row i of the factor is a subtree with root i. Put +1 on each of its columns
// in the matrix, −1 where each meets the one before, and −1 above i: the sum
// over the descendants of j is then 1 if j is in the row, and else 0 (Gilbert,
// Ng and Peyton).
func columnCounts(cliques [][]int32, rank, parent []int32) []int32 {
	n := len(rank)
	columns := Group(n, func(emit func(j, i int32)) { eachEdge(cliques, rank, emit) })
	count, previous := make([]int32, n), slices.Repeat([]int32{none}, n)
	finished := slices.Repeat([]int32{none}, n) // leads from a finished column towards its first unfinished ancestor
	for j := range int32(n) {
		if previous[j] == none {
			count[j]++ // the row is its diagonal alone
		}
		for _, i := range columns.At(j) {
			count[j]++
			if previous[i] != none {
				count[findRoot(finished, previous[i])]--
			}
			previous[i] = j
		}
		if p := parent[j]; p != none {
			count[p] += count[j] - 1
			finished[j] = p
		}
	}
	return count
}

// findRoot follows link from i to its end, and shortens the path.
func findRoot(link []int32, i int32) int32 {
	root := i
	for link[root] != none {
		root = link[root]
	}
	for i != root {
		link[i], i = root, link[i]
	}
	return root
}
