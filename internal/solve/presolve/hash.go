package presolve

import "math"

// mix scrambles the bits of x (the finaliser of SplitMix64).
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// signature hashes one entry of a normalised sparse vector. Their sum is the same
// for vectors that agree to some six digits, but for the rare entry that
// rounds the other way.
func signature(index int, value float64) uint64 {
	digits := (math.Float32bits(float32(value)) + 8) >> 4
	return mix(uint64(index+2)<<32 | uint64(digits))
}
