package scan

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumbersAreStrconvs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := []string{"9007199254740993", "18446744073709551617", "1e22", "1e23", "4.9e-324", "1e-400", "-0", "0e999999999999"}
	for range 50000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30))
		texts = append(texts, strconv.FormatFloat(v, "efg"[random.IntN(3)], random.IntN(22)-1, 64))
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		got, length, _ := Number([]byte(text))
		if math.Float64bits(got) != math.Float64bits(want) || length != len(text) {
			t.Fatalf("%s: got %v from %d bytes, want %v", text, got, length, want)
		}
	}
}
