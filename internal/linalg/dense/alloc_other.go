//go:build !linux

package dense

func adviseHuge([]float64) {}
