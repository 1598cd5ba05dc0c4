package sparse

import (
	"cmp"
	"slices"
)

// A plan divides a factorisation among threads.
type plan struct {
	threads  int
	work     []float64 // of each supernode, in scalar multiplications or their like
	subtrees []task    // independent of each other, largest first
	top      []int32   // the other supernodes, in order
}

// A task is a run of supernodes that holds all their descendants.
type task struct {
	from, to int32
	work     float64
	err      error
}

const (
	// Work below parallelWork takes some tens of microseconds: too little to share.
	parallelWork = 1e5
	// The dense kernels multiply about kernelGain times as fast as a plain loop.
	kernelGain = 16
	// A visit to a supernode or an update costs about visitWork multiplications.
	visitWork = 50
	// With tasksPerThread tasks, none of which is large, threads finish together.
	tasksPerThread = 8
)

// schedule cuts the elimination tree into subtrees of about equal work, and the top that is left.
func (c *Cholesky) schedule(threads int) plan {
	p := plan{threads: threads, work: make([]float64, len(c.supernodes))}
	total := 0.0
	for k := range int32(len(c.supernodes)) {
		p.work[k] = c.work(k)
		total += p.work[k]
	}
	limit := max(parallelWork, total/float64(tasksPerThread*threads))
	if threads == 1 || total < 2*limit {
		limit = 0
	}

	subtree := slices.Clone(p.work)
	for k := range c.supernodes {
		if parent := c.supernodes[k].parent; parent != none {
			subtree[parent] += subtree[k]
		}
	}
	for k := range int32(len(c.supernodes)) {
		switch parent := c.supernodes[k].parent; {
		case subtree[k] > limit:
			p.top = append(p.top, k)
		case parent == none || subtree[parent] > limit:
			p.addSubtree(k, subtree[k], limit)
		}
	}
	slices.SortStableFunc(p.subtrees, func(a, b task) int { return cmp.Compare(b.work, a.work) })
	return p
}

// addSubtree adds the supernodes up to root that the plan does not yet have. They
// join the task before them if it is adjacent, and its work stays within limit.
func (p *plan) addSubtree(root int32, work, limit float64) {
	from := int32(0)
	if len(p.top) > 0 {
		from = p.top[len(p.top)-1] + 1
	}
	if len(p.subtrees) > 0 {
		last := &p.subtrees[len(p.subtrees)-1]
		if last.to > from && last.work+work <= limit {
			last.to, last.work = root+1, last.work+work
			return
		}
		from = max(from, last.to)
	}
	p.subtrees = append(p.subtrees, task{from: from, to: root + 1, work: work})
}

// work estimates the cost of updating and factoring supernode k.
func (c *Cholesky) work(k int32) float64 {
	node := &c.supernodes[k]
	w := float64(node.width)
	work := visitWork + float64(node.height())*w*(1+w/(2*kernelGain))
	for _, u := range c.updates.At(k) {
		source := &c.supernodes[u.source]
		entries := float64(len(source.below)-int(u.from)) * float64(u.to-u.from)
		work += visitWork + entries*(1+float64(source.width)/kernelGain)
	}
	return work
}
