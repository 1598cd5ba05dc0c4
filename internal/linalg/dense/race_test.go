//go:build race

package dense

const (
	raceEnabled = true
	large       = 100 // the detector makes Go loops some twenty times slower
)
