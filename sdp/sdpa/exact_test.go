package sdpa_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

func TestDecimalsAreReadExactly(t *testing.T) {
	spellings := map[string]string{
		"0.1": "1/10", "-1.000000000000000000e+00": "-1", "1.00000000000000000001D+01": "10.0000000000000000001",
		"1.5-320": "1.5e-320", "1e-400": "1e-400", "9007199254740993": "9007199254740993", "1e23": "1e23",
		"+.00012345678901234567": "0.00012345678901234567", "−0.10000000000000001": "-0.10000000000000001",
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		text := fmt.Sprintf("%d.%de%d", rng.Int64N(1000)-500, rng.Uint64()>>rng.IntN(64), rng.IntN(630)-330)
		spellings[text] = text
	}
	for text, value := range spellings {
		want, _ := new(big.Rat).SetString(value)
		for _, layout := range []string{
			"2\n1\n2\n1 @\n0 1 1 2 @\n2 1 2 1 @\n2 1 1 2 @\n1 1 1 1 1\n",
			"2\n1\n2\n1\n@\n{{0, @}, {@, 0}}\n{{1, 0}, {0, 0}}\n{{0, @},\n{@, 0}}\n",
		} {
			_, exact, err := sdpa.ReadExact(strings.NewReader(strings.ReplaceAll(layout, "@", text)))
			if err != nil {
				t.Fatal(text, err)
			}
			got := exact()
			wanted := &sdp.RationalProblem{
				Cone: got.Cone, C: sdp.RationalMatrix{{Col: 1, Value: new(big.Rat).Neg(want)}},
				A: []sdp.RationalMatrix{{{Value: big.NewRat(1, 1)}}, {{Col: 1, Value: want}}}, B: []*big.Rat{big.NewRat(1, 1), want},
			}
			if fmt.Sprint(got) != fmt.Sprint(wanted) {
				t.Fatalf("%s: got %v, want %v", text, got, wanted)
			}
		}
	}
}

func TestAbsurdNumbersAreOnlyRounded(t *testing.T) {
	for _, text := range []string{"1e-999999999999", "0." + strings.Repeat("3", 1<<20)} {
		p, exact, err := sdpa.ReadExact(strings.NewReader("1\n1\n1\n" + text + "\n1 1 1 1 1\n"))
		if err != nil || exact != nil {
			t.Fatalf("%.20s: error %v, and exact numbers: %t", text, err, exact != nil)
		}
		point, wide, err := sdpa.ReadWideSolution(strings.NewReader(text+"\n"), p)
		if err != nil || wide != nil && !reflect.DeepEqual(wide.Rounded(p.Cone).Y, point.Y) {
			t.Errorf("%.20s as a solution: %v", text, err)
		}
	}
}

func TestWideSolutionReadsBack(t *testing.T) {
	const bits = 200
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}, {Kind: cone.Nonnegative, Order: 2}},
		A:    []sdp.Matrix{{{Value: 1}}, {{Block: 1, Value: 1}}}, B: []float64{1, 1},
	}
	over7 := func(numerators ...int64) (v []*big.Float) {
		for _, n := range numerators {
			v = append(v, new(big.Float).SetPrec(bits).SetRat(big.NewRat(n, 7)))
		}
		return v
	}
	want := sdp.WidePoint{X: [][]*big.Float{over7(1, -2, -2, 7), over7(0, 3)}, Y: over7(0, 5), S: [][]*big.Float{over7(4, 0, 0, 1), over7(6, 8)}}
	var text strings.Builder
	if err := sdpa.WriteWideSolution(&text, p.Cone, want); err != nil {
		t.Fatal(err)
	}
	point, got, err := sdpa.ReadWideSolution(strings.NewReader(text.String()), p)
	if err != nil || !reflect.DeepEqual(point, want.Rounded(p.Cone)) {
		t.Fatalf("got %v, %v from %s", point, err, &text)
	}
	if fmt.Sprintf("%.58g", *got) != fmt.Sprintf("%.58g", want) {
		t.Errorf("got %.58g, want %.58g", *got, want)
	}
	if _, got, _ := sdpa.ReadWideSolution(strings.NewReader("1.428571428571428492e-01 0\n"), p); got != nil {
		t.Error("a float64 as CSDP prints it was read as wide")
	}
}
