package driver

import (
	"fmt"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// CheckLimits returns an error that names the first limit of a run that is out of
// range. Zero stands for the default of each.
func CheckLimits(tolerance float64, iterations, threads int) error {
	switch {
	case !(tolerance >= 0 && tolerance < 1):
		return fmt.Errorf("the tolerance is %v, and must lie between 0 and 1", tolerance)
	case iterations < 0:
		return fmt.Errorf("the iteration limit is %d, and must not be negative", iterations)
	}
	return dense.CheckThreads(threads)
}
