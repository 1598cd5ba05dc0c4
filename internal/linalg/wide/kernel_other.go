//go:build !amd64 || purego

package wide

func sweep(entrywise bool, n, k int, sign float64, a []uint64, aStep int, b []uint64, bStep int, c []uint64) {
	sweepPortable(entrywise, n, k, sign, a, aStep, b, bStep, c)
}

func addProduct(columns []column, x, y []uint64) { addProductPortable(columns, x, y) }
