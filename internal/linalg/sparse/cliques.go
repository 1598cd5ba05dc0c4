package sparse

// A Clique is a node of a clique tree. It has its Own variables, which no clique nearer the
// root has, and some that are Shared with its parent.
type Clique struct {
	Own, Shared []int32
	Parent      int32 // −1 at a root
}

// CliqueTree returns the cliques of a chordal pattern that holds the one that [Analyze] takes.
// Parents follow their children. Once a clique would share more than about widest variables,
// all that are left go into one.
func CliqueTree(n int, cliques [][]int32, widest int) []Clique {
	order := partialOrder(n, cliques, func(width, _ int) bool { return width > widest })
	if done := len(order); done < n {
		placed := newMarks(n)
		for _, v := range order {
			placed.add(v)
		}
		for v := range int32(n) {
			if !placed.has(v) {
				order = append(order, v)
			}
		}
		cliques = append(cliques[:len(cliques):len(cliques)], order[done:])
	}
	s := newSymbolic(cliques, Inverse(order))
	s.findRows(cliques)
	tree := make([]Clique, len(s.supernodes))
	for k, node := range s.supernodes {
		for t, i := range node.below {
			node.below[t] = s.order[i]
		}
		tree[k] = Clique{Own: s.order[node.first:node.end():node.end()], Shared: node.below, Parent: node.parent}
	}
	return tree
}
