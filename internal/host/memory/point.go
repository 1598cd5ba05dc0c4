package memory

import "github.com/conepath/conepath/cone"

// Point returns the bytes of the X and S of one point of c.
func Point(c cone.Cone) float64 {
	numbers := 0.0
	for _, b := range c {
		n := float64(b.Order)
		if b.Kind == cone.PSD {
			n *= n
		}
		numbers += n
	}
	return 2 * 8 * numbers
}
