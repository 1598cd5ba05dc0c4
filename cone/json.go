package cone

import (
	"encoding/json"
	"fmt"

	"github.com/conepath/conepath/internal/linalg/host/text"
)

// A storedElement is an element in JSON.
type storedElement struct {
	Cone   Cone
	Blocks [][]text.Number
}

// MarshalJSON writes the cone, and each block as [Element.Raw] has it. A number that is
// not finite is the string "NaN", "+Inf" or "-Inf".
func (e *Element) MarshalJSON() ([]byte, error) {
	stored := storedElement{Cone: e.Cone()}
	for k := range e.Cone() {
		stored.Blocks = append(stored.Blocks, text.Convert[text.Number](e.Raw(k)))
	}
	return json.Marshal(stored)
}

// UnmarshalJSON reads what [Element.MarshalJSON] writes, bit for bit.
func (e *Element) UnmarshalJSON(data []byte) error {
	var stored storedElement
	if err := json.Unmarshal(data, &stored); err != nil || string(data) == "null" {
		return err
	}
	if len(stored.Blocks) != len(stored.Cone) {
		return fmt.Errorf("an element has %d blocks, and its cone has %d", len(stored.Blocks), len(stored.Cone))
	}
	for k, b := range stored.Cone {
		// In floating point, the square of no order wraps round.
		want := float64(b.Order)
		if !b.Kind.IsVector() {
			want *= want
		}
		if b.Kind.Name() == "" || b.Order < 0 || float64(len(stored.Blocks[k])) != want {
			return fmt.Errorf("block %d of an element has %d numbers, which does not fit kind %d and order %d", k, len(stored.Blocks[k]), b.Kind, b.Order)
		}
	}
	*e = *stored.Cone.Zero()
	for k, values := range stored.Blocks {
		copy(e.Raw(k), text.Convert[float64](values))
	}
	return nil
}
