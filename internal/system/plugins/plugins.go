// Package plugins makes a map and a scaling set ready for a run.
package plugins

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
)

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

// Bind returns a map or a set bound to ctx and threads, if it has a Bind of its own.
// An inherited one returns another type, without the methods that p overrides.
func Bind[P any](ctx context.Context, p P, threads int) P {
	if b, ok := any(p).(interface{ Bind(context.Context, int) P }); ok {
		if bound := b.Bind(ctx, threads); reflect.TypeOf(bound) == reflect.TypeOf(p) {
			return bound
		}
	}
	return p
}

var (
	builtinMap  = reflect.TypeOf(centralmap.AHO())
	builtinSets = [...]reflect.Type{reflect.TypeOf(scaling.HKM()), reflect.TypeOf(scaling.Identity())}
)

// BuiltinMap reports whether m is one of the four named maps, and not a type that
// embeds one.
func BuiltinMap(m centralmap.CentralMap) bool { return reflect.TypeOf(m) == builtinMap }

// BuiltinSet is the same for the named sets.
func BuiltinSet(set scaling.ScalingSet) bool {
	return slices.Contains(builtinSets[:], reflect.TypeOf(set))
}

// Usual reports whether m and set are those of the default direction, bound or not.
func Usual(m centralmap.CentralMap, set scaling.ScalingSet) bool {
	return BuiltinMap(m) && BuiltinSet(set) && fmt.Sprint(m) == "aho" && fmt.Sprint(set) == "hkm"
}

// Operations returns the length of a plug-in that is a formula, and otherwise zero.
func Operations[P any](p P) int {
	if formula, ok := any(p).(interface{ Operations() int }); ok {
		return formula.Operations()
	}
	return 0
}
