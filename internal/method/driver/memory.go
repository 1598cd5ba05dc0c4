package driver

import (
	"math"

	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// searchPoints is the room, in points, that a method needs if it steps out of place:
// the best iterate, a direction, two trial points, and the factors of a spectrum.
const searchPoints = 6

// Memory estimates the bytes of a run that [Begin] starts with these arguments and
// that searches along lines, if its method holds extra points besides.
func Memory(p *sdp.Problem, settings sdp.Settings, defaults Defaults, extra int) int64 {
	options := newton.Options{Operator: defaults.Operator, Iterative: defaults.Iterative}
	options.Map, options.Scaling = plugins.Direction(settings.Map, settings.Scaling, defaults.Scaling)
	points := float64(searchPoints+extra) * memory.Point(p.Cone)
	return newton.Memory(p, options) + int64(min(points, math.MaxInt64/4))
}
