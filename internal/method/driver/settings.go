package driver

import (
	"fmt"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/scaling"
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

// Direction fills in a map or a set that is nil. With neither, the direction is AHO
// on the set of the method's paper. A map alone runs on the set that suits it.
func Direction(m centralmap.CentralMap, set, paper scaling.ScalingSet) (centralmap.CentralMap, scaling.ScalingSet) {
	if m == nil && set == nil {
		set = paper
	}
	if m == nil {
		m = centralmap.AHO()
	}
	if set == nil {
		set = centralmap.DefaultScaling(m)
	}
	return m, set
}
