package rewrite

import (
	"fmt"

	"github.com/conepath/conepath/cone"
)

// Basic reports whether a kind is one of the two that every method and format has.
func Basic(kind cone.Kind) bool { return kind == cone.PSD || kind == cone.Nonnegative }

// Refuse returns an error if c has a block that is not basic. Who is what cannot take it.
func Refuse(c cone.Cone, who string) error {
	for k, b := range c {
		if !Basic(b.Kind) {
			return fmt.Errorf("block %d is %s, and %s takes only semidefinite and nonnegative blocks", k, b.Kind.Name(), who)
		}
	}
	return nil
}
