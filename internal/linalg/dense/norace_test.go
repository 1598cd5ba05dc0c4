//go:build !race

package dense

const (
	raceEnabled = false
	large       = 530 // an order with several leaves and panels
)
