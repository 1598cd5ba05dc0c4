package sparse

import (
	"math"
	"slices"
)

// A quotient graph represents the pattern that is left after some eliminations
// in no more space than the input took. Two variables are adjacent if an edge
// joins them or an element holds both. An element is a clique of the input, or
// the clique that an elimination created.
type quotient struct {
	variables []variable
	elements  []element
	remaining int32   // the weight of the variables not yet eliminated
	postponed []int32 // dense rows: left out of the graph, and ordered last

	queue   buckets // variables by key
	inPivot marks   // the members of the newest element
	seen    marks   // scratch, on variables and then elements
	byHash  []int32 // the first variable of each chain of equal hashes
	arena   []int32 // spare storage for the members of new elements
}

// A variable stands for itself and for the twins that were merged into it.
type variable struct {
	links    []int32 // its elements, then its neighbours by an edge
	elements int32   // how many of links are elements
	weight   int32   // how many it stands for; 0 once merged, eliminated or postponed
	degree   int32   // an upper bound on the weight of its neighbours
	key      int32   // in the queue
	largest  int32   // the weight of its largest element
	twin     int32   // the next in the ring of those it stands for
	hash     int32
	sameHash int32
}

type element struct {
	members []int32 // may include variables of weight 0
	weight  int32   // of its members; 0 once absorbed
	outside int32   // the weight of its members outside the newest element
	met     int32   // the newest element that has met it, counted from 1
}

const (
	// A row with more than denseRow·√n links would be scanned at nearly every
	// elimination, and would come last anyway.
	denseRow = 10
	// A variable's first degree is counted exactly, through the overlaps of its
	// cliques, if they have no more members than this in all.
	exactDegreeLimit = 256
)

// newQuotient returns the graph of the cliques, before any elimination.
func newQuotient(n int, cliques [][]int32) *quotient {
	q := &quotient{
		variables: make([]variable, n),
		queue:     newBuckets(n, keysPerDegree*n),
		inPivot:   newMarks(n),
		seen:      newMarks(n),
		byHash:    slices.Repeat([]int32{none}, n),
	}
	q.link(cliques)
	q.seen = newMarks(n + cap(q.elements))

	var inClique []int32
	for i := range q.variables {
		if v := &q.variables[i]; v.weight > 0 && v.elements > 0 {
			inClique = append(inClique, int32(i))
		}
	}
	q.mergeTwins(inClique)
	for i := range int32(n) {
		if v := &q.variables[i]; v.weight > 0 {
			v.degree = q.firstDegree(i)
			q.enqueue(i)
		}
	}
	return q
}

// link turns cliques of two into edges and larger ones into elements, without
// repeats, and postpones the dense rows.
func (q *quotient) link(cliques [][]int32) {
	n := len(q.variables)
	for _, clique := range cliques {
		if len(clique) > 2 {
			q.elements = append(q.elements, element{members: q.distinct(q.allocate(len(clique)), clique)})
		}
	}
	q.elements = slices.Grow(q.elements, n)
	links := Group(n, func(emit func(i, link int32)) {
		for k, el := range q.elements {
			for _, i := range el.members {
				emit(i, int32(k))
			}
		}
		for _, clique := range cliques {
			if len(clique) == 2 && clique[0] != clique[1] {
				emit(clique[0], clique[1])
				emit(clique[1], clique[0])
			}
		}
	})
	for _, el := range q.elements {
		for _, i := range el.members {
			q.variables[i].elements++
		}
	}

	limit := int(denseRow * math.Sqrt(float64(n)))
	for i := range int32(n) {
		v, all := &q.variables[i], links.At(i)
		v.links, v.twin = q.distinct(all[:v.elements], all[v.elements:]), i
		if len(v.links) > limit {
			q.postponed = append(q.postponed, i)
			continue
		}
		v.weight = 1
		q.remaining++
		for _, k := range v.links[:v.elements] {
			q.elements[k].weight++
		}
	}
}

// distinct appends the variables of list to dst, each once.
func (q *quotient) distinct(dst, list []int32) []int32 {
	q.seen.reset()
	for _, i := range list {
		if q.seen.add(i) {
			dst = append(dst, i)
		}
	}
	return dst
}

// allocate returns an empty list with room for size members.
func (q *quotient) allocate(size int) []int32 {
	if len(q.arena) < size {
		q.arena = make([]int32, max(size, len(q.variables)))
	}
	list := q.arena[:0:size]
	q.arena = q.arena[size:]
	return list
}

// firstDegree bounds the weight of the neighbours of i before any elimination.
func (q *quotient) firstDegree(i int32) int32 {
	v := &q.variables[i]
	members, bound := 0, 0
	for _, k := range v.links[:v.elements] {
		members += len(q.elements[k].members)
		v.largest = max(v.largest, q.elements[k].weight)
		bound += int(q.elements[k].weight - v.weight)
	}
	q.seen.reset()
	q.seen.add(i)
	unseenWeight := func(list []int32) (weight int) {
		for _, j := range list {
			if q.seen.add(j) {
				weight += int(q.variables[j].weight)
			}
		}
		return weight
	}
	if members <= exactDegreeLimit {
		bound = 0
		for _, k := range v.links[:v.elements] {
			bound += unseenWeight(q.elements[k].members)
		}
	}
	return int32(min(bound+unseenWeight(v.links[v.elements:]), int(q.remaining-v.weight)))
}

// mergeTwins merges those of the candidates that have the same links. Each is in
// some element, so twins are adjacent, and can be eliminated together.
func (q *quotient) mergeTwins(candidates []int32) {
	for _, i := range candidates {
		v := &q.variables[i]
		var sum uint32
		for _, link := range v.links {
			scrambled := uint32(link) * 0x9e3779b1 // plain sums collide on regular grids
			sum += scrambled ^ scrambled>>15
		}
		v.hash = int32(sum % uint32(len(q.byHash)))
		v.sameHash, q.byHash[v.hash] = q.byHash[v.hash], i
	}
	for _, candidate := range candidates {
		hash := q.variables[candidate].hash
		for i := q.byHash[hash]; i != none; i = q.variables[i].sameHash {
			if v := &q.variables[i]; v.weight > 0 && v.sameHash != none {
				q.mergeChain(v)
			}
		}
		q.byHash[hash] = none
	}
}

// mergeChain merges into v its twins among those that follow it in its hash chain.
func (q *quotient) mergeChain(v *variable) {
	key := func(k int, link int32) int32 {
		if k < int(v.elements) {
			return link + int32(len(q.variables))
		}
		return link
	}
	q.seen.reset()
	for k, link := range v.links {
		q.seen.add(key(k, link))
	}
	for j := v.sameHash; j != none; j = q.variables[j].sameHash {
		u := &q.variables[j]
		same := u.weight > 0 && u.elements == v.elements && len(u.links) == len(v.links)
		for k := 0; same && k < len(u.links); k++ {
			same = q.seen.has(key(k, u.links[k]))
		}
		if same {
			v.weight, u.weight = v.weight+u.weight, 0
			v.twin, u.twin = u.twin, v.twin
		}
	}
}
