package block

import "github.com/conepath/conepath/cone"

// Takes reports whether blocks of a kind can be run with plug-ins of the given nature. The
// nature is asked for only if the answer depends on it.
func Takes(kind cone.Kind, nature func() *Nature) bool {
	switch kind {
	case cone.PSD, cone.Nonnegative, cone.Free:
		return true
	case cone.SecondOrder, cone.Rotated, cone.Hermitian:
		return nature().lifts()
	}
	return false
}
