package text

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// A Number is a float64 in JSON, which has no number for the strings "NaN", "+Inf" and
// "-Inf".
type Number float64

// MarshalJSON writes the fewest digits that read back as n.
func (n Number) MarshalJSON() ([]byte, error) {
	if v := float64(n); math.IsNaN(v) || math.IsInf(v, 0) {
		return fmt.Appendf(nil, `"%v"`, v), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON leaves n as it is for null, as package json does for a float64.
func (n *Number) UnmarshalJSON(data []byte) error {
	text := string(data)
	switch text {
	case "null":
		return nil
	case `"NaN"`, `"+Inf"`, `"-Inf"`:
		text = text[1 : len(text)-1]
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf("%.40s is not a float64", data)
	}
	*n = Number(v)
	return nil
}

// Convert turns numbers into float64s, or the reverse. It keeps nil as nil.
func Convert[To, From ~float64](values []From) []To {
	if values == nil {
		return nil
	}
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}
