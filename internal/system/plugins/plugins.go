// Package plugins makes a map and a scaling set ready for a run.
package plugins

import (
	"context"
	"reflect"
)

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
