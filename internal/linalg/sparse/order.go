package sparse

import "math"

// eliminationOrder returns an order with little fill. The method is the approximate
// minimum degree of Amestoy, Davis and Duff, started from a graph that has the
// cliques as elements, and with pivots chosen by the fill that the degrees imply.
func eliminationOrder(n int, cliques [][]int32) []int32 {
	return partialOrder(n, cliques, func(int, int) bool { return false })
}

// partialOrder is that order up to the first pivot at which to stop, given the neighbours that it
// leaves and the variables that remain.
func partialOrder(n int, cliques [][]int32, stop func(width, remaining int) bool) []int32 {
	q := newQuotient(n, cliques)
	order := make([]int32, 0, n)
	var members []int32
	for q.remaining > 0 {
		pivot := q.queue.pop()
		order = q.retire(order, pivot)
		members = q.neighbours(members[:0], pivot)
		q.measureElements(members)

		// A member with no neighbour outside the new element causes no fill.
		kept := members[:0]
		for _, i := range members {
			if q.relink(i) {
				kept = append(kept, i)
			} else {
				order = q.retire(order, i)
			}
		}
		q.mergeTwins(kept)
		if q.addElement(kept); stop(int(q.elements[len(q.elements)-1].weight), int(q.remaining)) {
			return order
		}
	}
	return append(order, q.postponed...)
}

// retire takes i out of the graph, and appends all that it stands for to order.
func (q *quotient) retire(order []int32, i int32) []int32 {
	v := &q.variables[i]
	q.remaining -= v.weight
	v.weight = 0
	for j := v.twin; j != i; j = q.variables[j].twin {
		order = append(order, j)
	}
	return append(order, i)
}

// neighbours appends those of the pivot to dst and takes them off the queue.
// They are the members of the new element, which absorbs the pivot's old ones.
func (q *quotient) neighbours(dst []int32, pivot int32) []int32 {
	q.inPivot.reset()
	collect := func(list []int32) {
		for _, i := range list {
			if v := &q.variables[i]; v.weight > 0 && q.inPivot.add(i) {
				q.queue.remove(i, v.key)
				dst = append(dst, i)
			}
		}
	}
	p := &q.variables[pivot]
	for _, k := range p.links[:p.elements] {
		collect(q.elements[k].members)
		q.elements[k] = element{}
	}
	collect(p.links[p.elements:])
	return dst
}

// measureElements finds, for each element that meets the new one, the weight that lies outside it.
func (q *quotient) measureElements(members []int32) {
	elements, now := q.elements, int32(len(q.elements)+1)
	for _, i := range members {
		v := &q.variables[i]
		weight := v.weight
		for _, k := range v.links[:v.elements] {
			el := &elements[k]
			outside := el.outside
			if el.met != now {
				outside = el.weight
			}
			el.outside, el.met = outside-weight, now
		}
	}
}

// relink replaces the links of i that the new element makes redundant by a link
// to it, and lowers the degree of i to a bound on its neighbours outside that
// element. It reports whether there are any.
func (q *quotient) relink(i int32) bool {
	v := &q.variables[i]
	links, outside, largest := v.links[:0], 0, int32(0)
	for _, k := range v.links[:v.elements] {
		if el := &q.elements[k]; el.outside > 0 {
			links = append(links, k)
			outside, largest = outside+int(el.outside), max(largest, el.weight)
		} else {
			*el = element{}
		}
	}
	elements := len(links)
	for _, j := range v.links[v.elements:] {
		if weight := q.variables[j].weight; weight > 0 && !q.inPivot.has(j) {
			links = append(links, j)
			outside += int(weight)
		}
	}
	// The link that led to the pivot is gone, so there is room for this one.
	links = append(links, int32(len(q.elements)))
	last := len(links) - 1
	links[elements], links[last] = links[last], links[elements]
	v.links, v.elements, v.largest = links, int32(elements+1), largest
	v.degree = int32(min(int(v.degree), outside))
	return outside > 0
}

// addElement records the new element, and puts its members back on the queue.
func (q *quotient) addElement(members []int32) {
	el := element{members: q.allocate(len(members))}
	for _, i := range members {
		if weight := q.variables[i].weight; weight > 0 {
			el.members = append(el.members, i)
			el.weight += weight
		}
	}
	q.elements = append(q.elements, el)
	for _, i := range el.members {
		v := &q.variables[i]
		v.degree, v.largest = min(v.degree+el.weight, q.remaining)-v.weight, max(v.largest, el.weight)
		q.enqueue(i)
	}
}

// keysPerDegree is the resolution of the queue.
const keysPerDegree = 4

// enqueue ranks i by the fill that its elimination would cause: the pairs of its
// neighbours, less those within its largest element, and discounted if it stands
// for many (Rothberg and Eisenstat). On meshes this saves a third of the flops
// that ranking by degree would leave. The root keeps the keys few.
func (q *quotient) enqueue(i int32) {
	v := &q.variables[i]
	d, c := float64(v.degree), float64(min(max(0, v.largest-v.weight), v.degree))
	fill := (d*(d-1) - c*(c-1)) / math.Sqrt(float64(v.weight))
	v.key = int32(keysPerDegree * math.Sqrt(fill))
	q.queue.insert(i, v.key)
}
