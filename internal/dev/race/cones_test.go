package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

func TestExportOrdersTheConesAndTurnsRotatedOnes(t *testing.T) {
	entry := func(block, row, col int, v float64) sdp.Entry {
		return sdp.Entry{Block: block, Row: row, Col: col, Value: v}
	}
	data := export(&sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}, {Kind: cone.Rotated, Order: 2}, {Kind: cone.Free, Order: 1}, {Kind: cone.Nonnegative, Order: 1}},
		C:    sdp.Matrix{entry(0, 0, 1, 5), entry(1, 1, 1, math.Sqrt2), entry(2, 0, 0, 6)},
		A:    []sdp.Matrix{{entry(3, 0, 0, 7), entry(2, 0, 0, 8)}},
		B:    []float64{9},
	})
	got := make([]float64, len(data)/8)
	want := []float64{1, 1, 1, 2, 1, 2, 1, -9, 7, 0, 1, -1, 0, 5, 0, 0, 1, 6, 3, 0, 0, 7, 3, 0, 0, 8}
	if err := binary.Read(bytes.NewReader(data), binary.LittleEndian, got); err != nil || !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAReportedTimeCountsOnlyWithTheObjective(t *testing.T) {
	for stdout, want := range map[string]outcome{"1 0.5 -2 7": valid, "1 0.5 2 7": invalid, "0 0.5 -2 7": invalid, "Error": invalid} {
		got := reported("ecos", process{stdout: []byte(stdout), seconds: 3}, problem{objective: 2}, sdp.Convention{Negated: true})
		if got.outcome != want || want == valid && got.seconds != 0.5 {
			t.Errorf("%q: got %+v", stdout, got)
		}
	}
}
