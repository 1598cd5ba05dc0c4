package sparse

import "slices"

// none marks the absence of an index.
const none = -1

// Lists is a sequence of lists that share one array.
type Lists[T any] struct {
	start []int
	items []T
}

// At returns list i, with no spare capacity.
func (l Lists[T]) At(i int32) []T {
	return l.items[l.start[i]:l.start[i+1]:l.start[i+1]]
}

// Group sorts the items that each emits into n lists, and keeps their order
// within a list. It runs each twice: to count, then to fill.
func Group[T any](n int, each func(emit func(list int32, item T))) Lists[T] {
	start := make([]int, n+2)
	each(func(list int32, _ T) { start[list+2]++ })
	for i := range n {
		start[i+2] += start[i+1]
	}
	items := make([]T, start[n+1])
	each(func(list int32, item T) {
		items[start[list+1]] = item
		start[list+1]++
	})
	return Lists[T]{start[:n+1], items}
}

// Inverse returns the inverse of a permutation.
func Inverse(order []int32) []int32 {
	rank := make([]int32, len(order))
	for k, i := range order {
		rank[i] = int32(k)
	}
	return rank
}

// marks is a set of indices that is emptied in constant time.
type marks struct {
	stamp []int64
	now   int64
}

func newMarks(n int) marks { return marks{make([]int64, n), 1} }

func (m *marks) reset() { m.now++ }

func (m *marks) has(i int32) bool { return m.stamp[i] == m.now }

// add inserts i, and reports whether it is new.
func (m *marks) add(i int32) bool {
	fresh := m.stamp[i] != m.now
	m.stamp[i] = m.now
	return fresh
}

// buckets is a priority queue of variables with small integer keys. Of equal
// keys, the last one in is the first out.
type buckets struct {
	head, next, previous []int32
	least                int32 // no key is smaller
}

func newBuckets(n, largestKey int) buckets {
	return buckets{head: slices.Repeat([]int32{none}, largestKey+1), next: make([]int32, n), previous: make([]int32, n)}
}

func (b *buckets) insert(i, key int32) {
	first := b.head[key]
	if first != none {
		b.previous[first] = i
	}
	b.head[key], b.next[i], b.previous[i] = i, first, none
	b.least = min(b.least, key)
}

func (b *buckets) remove(i, key int32) {
	next, previous := b.next[i], b.previous[i]
	if next != none {
		b.previous[next] = previous
	}
	if previous != none {
		b.next[previous] = next
	} else {
		b.head[key] = next
	}
}

// pop removes and returns a variable of the least key. There must be one.
func (b *buckets) pop() int32 {
	for b.head[b.least] == none {
		b.least++
	}
	i := b.head[b.least]
	b.remove(i, b.least)
	return i
}
