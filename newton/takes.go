package newton

import (
	"fmt"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
)

// Takes reports whether a [Solver] with these options takes blocks of a kind. PSD and
// nonnegative blocks it always takes. The others need a map and a set that have a lift,
// or for free variables a factorisation.
func Takes(kind cone.Kind, options Options) bool {
	if kind == cone.Free && options.Iterative != nil { // which expects M alone
		return false
	}
	return block.Takes(kind, func() *block.Nature {
		nature := options.withDefaults().study(new(dense.Engine))
		return &nature
	})
}

// checkKinds refuses a cone with a block that the plug-ins cannot run on.
func checkKinds(c cone.Cone, nature *block.Nature, options Options) error {
	studied := func() *block.Nature { return nature }
	for k, b := range c {
		if b.Kind == cone.Free && options.Iterative != nil {
			return fmt.Errorf("block %d is free, and an iterative method takes no free variables", k)
		}
		if !block.Takes(b.Kind, studied) {
			return fmt.Errorf("block %d is %s, and this direction has no lift to that kind; conepath.Solve rewrites such a block in semidefinite ones", k, b.Kind.Name())
		}
	}
	return nil
}
