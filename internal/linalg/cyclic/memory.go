package cyclic

import (
	"fmt"
	"math"
)

// Ranks is how many processes share each dense Schur or Gram matrix, or zero outside a cluster.
// Like the limit on memory it holds for the whole process, so only a main function sets it.
var Ranks int

// StripWidth returns the most columns that a rank forms at a time.
func StripWidth(order, ranks int) int {
	const least, most, rounds = 32, 512, 24
	return min(max(order/(rounds*ranks), least), most)
}

// largest bounds the rows and the columns of a share, with the tile that a border may add.
func largest(order, ranks int) (height, width float64) {
	tile := Tile(order, ranks)
	rows, cols := Axes(tile, 0, ranks)
	return float64(rows.Before(order + tile)), float64(cols.Before(order+tile) + 16)
}

// Bytes bounds what one of so many ranks holds for a matrix: its share, a strip on its way out, a
// round of them on their way in, and the panels and buffers of MPI, ScaLAPACK and the BLAS.
func Bytes(order, ranks int) float64 {
	const panels, libraries = 2, 32e6
	height, width := largest(order, ranks)
	strip, tile := StripWidth(order, ranks), Tile(order, ranks)
	_, cols := Axes(tile, 0, ranks)
	formed, delivered := float64(order)*float64(strip+1), height*float64(cols.Before(ranks*strip))
	return 8*(height*width+formed+max(formed, delivered)+panels*(height+width)*float64(tile)) + libraries
}

// Held returns the bytes that this process holds for a dense matrix that a cluster would share.
func Held(order int) float64 {
	if Ranks == 0 {
		return 8 * float64(order) * float64(order)
	}
	return Bytes(order, Ranks)
}

// Indexable reports whether ScaLAPACK's 32-bit integers can count the entries of each share.
func Indexable(order, ranks int) bool {
	height, width := largest(order, ranks)
	return height*width <= math.MaxInt32
}

// Enough returns the fewest ranks that hold a matrix in so many bytes each, or zero if none do.
func Enough(order int, room float64) int {
	const most = 1 << 14
	for ranks := max(1, int(min(8*float64(order)*float64(order)/max(room, 1), most))); ranks < most; ranks++ {
		if Bytes(order, ranks) <= room && Indexable(order, ranks) {
			return ranks
		}
	}
	return 0
}

// Advice ends the refusal of a matrix for which a process has only so many bytes.
func Advice(order int, room float64) string {
	switch ranks := Enough(order, room); {
	case ranks == 0 && Ranks == 0:
		return "; conepath-mpi can spread it over a cluster: see docs/clusters.md"
	case ranks == 0:
		return "; that is for each rank, and no number of ranks would do with this limit"
	case Ranks == 0:
		return fmt.Sprintf("; conepath-mpi would hold it on %d ranks with this limit each: see docs/clusters.md", ranks)
	default:
		return fmt.Sprintf("; that is for each rank, and %d ranks would do", ranks)
	}
}
