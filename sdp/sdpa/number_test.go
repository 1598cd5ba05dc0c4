package sdpa

import (
	"bytes"
	"strconv"
	"testing"
)

// BenchmarkLine is the case for scanning numbers by hand.
func BenchmarkLine(b *testing.B) {
	line := []byte("1949 1 197 198 5.0e-01")
	b.Run("scanner", func(b *testing.B) {
		var s scanner
		for b.Loop() {
			s.split(line)
		}
	})
	b.Run("strconv", func(b *testing.B) {
		for b.Loop() {
			for field := range bytes.FieldsSeq(line) {
				_, _ = strconv.ParseFloat(string(field), 64)
			}
		}
	})
}
