package schur

import "github.com/conepath/conepath/sdp"

// A use counts how the constraints use one block.
type use struct {
	size, entries int     // constraints that touch it, and their entries there
	longest       int     // the most entries of one
	columns       []int32 // of a diagonal: the entries at each position
	last, run     int     // the latest constraint, counted from 1, and its entries
}

// WorkBytes bounds the memory, beyond [Bytes], of forming the Schur matrix of p on so
// many threads. Weighted says that an operator may have a K.
func WorkBytes(p *sdp.Problem, threads int, weighted bool) float64 {
	uses := make([]use, len(p.Cone))
	for i, a := range p.A {
		for _, e := range a {
			u := &uses[e.Block]
			if u.last != i+1 {
				u.last, u.run, u.size = i+1, 0, u.size+1
			}
			u.entries, u.run = u.entries+1, u.run+1
			u.longest = max(u.longest, u.run)
			if shape := p.Cone[e.Block]; !formOf(shape).coupled() && shape.Order > 1 {
				if u.columns == nil {
					u.columns = make([]int32, shape.Order)
				}
				u.columns[e.Row]++
			}
		}
	}
	var perThread, gram float64 // in numbers; the buffers grow to suit the largest block
	for k, u := range uses {
		n, size := float64(p.Cone[k].Order), float64(u.size)
		coupled := formOf(p.Cone[k]).coupled()
		if coupled {
			// The samples of a panel, the factors of its terms, and its tile of M.
			width, touched := min(lanes, size), min(float64(u.entries)+n, n*(n+1)/2)
			terms := min(n, 2*float64(u.longest))
			perThread = max(perThread, (width+min(line, size)+2)*touched+4*max(width, terms)*n+width*size)
		}
		if coupled && weighted || longColumns(u.columns, u.size) != nil {
			columns := max(gramEntries, size*gramBatch)
			if coupled {
				columns += size * n
			}
			if u.size < len(p.A) {
				columns += size * size // see [Matrix.addGram]
			}
			gram = max(gram, min(columns, size*(n*n+size)))
		}
	}
	return 8 * (float64(min(threads, len(p.A)))*perThread + gram)
}
