package sdp_test

import (
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// fill sets every field beneath v, so a field that is added later is tested too.
func fill(t *testing.T, v reflect.Value, number float64, wide *big.Float) {
	t.Helper()
	if !v.CanSet() {
		t.Fatalf("a result holds an unexported %v, which JSON would lose", v.Type())
	}
	switch at := v.Addr().Interface().(type) {
	case **big.Float:
		*at = wide
		return
	case **mat.Dense:
		*at = mat.NewDense(2, 1, []float64{1, number})
		return
	case **cone.Element:
		*at = cone.Cone{{Kind: cone.PSD, Order: 2}, {Kind: cone.Nonnegative, Order: 4}}.Identity()
		(*at).Set(0, 0, 1, number)
		return
	}
	switch kind := v.Kind(); {
	case v.CanFloat():
		v.SetFloat(number)
	case v.CanInt():
		v.SetInt(7)
	case v.CanUint():
		v.SetUint(7)
	case kind == reflect.Bool:
		v.SetBool(true)
	case kind == reflect.String:
		v.SetString("Φ\n")
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(t, v.Elem(), number, wide)
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i), number, wide)
		}
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case kind == reflect.Array:
		for i := range v.Len() {
			fill(t, v.Index(i), number, wide)
		}
	default:
		t.Fatalf("teach this test to fill a %v", v.Type())
	}
}

func roundTrip[T any](t *testing.T, value T) string {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	var back T
	if err := json.Unmarshal(data, &back); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	if diff := cmp.Diff(value, back, cmp.AllowUnexported(cone.Element{}, mat.Dense{}),
		cmp.Comparer(func(a, b float64) bool {
			return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
		}),
		cmp.Comparer(func(a, b *big.Float) bool {
			return a == b || a != nil && b != nil && a.Cmp(b) == 0 && a.Prec() == b.Prec() && a.Signbit() == b.Signbit()
		}),
	); diff != "" {
		t.Error(diff)
	}
	return string(data)
}

func TestEveryFieldOfAResultTravels(t *testing.T) {
	third := new(big.Float).SetPrec(333).SetRat(big.NewRat(-1, 3))
	wides := []*big.Float{third, nil, new(big.Float), new(big.Float).SetInf(true), new(big.Float).SetMantExp(third, -3000), big.NewFloat(0x1p-900)}
	for i, number := range []float64{1.0 / 3, math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 5e-324} {
		var r sdp.Result
		fill(t, reflect.ValueOf(&r).Elem(), number, wides[i])
		roundTrip(t, r)
	}
	roundTrip(t, sdp.Result{})
	roundTrip(t, sdp.Result{Point: sdp.Point{Y: []float64{}}, Wide: &sdp.WideAnswer{}, Proof: &sdp.Proof{}})
}

func TestTheDecimalsOfAProofAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		x := new(big.Float).SetPrec(1 + random.UintN(300)).SetRat(big.NewRat(random.Int64(), 1+random.Int64N(1e18)))
		x.SetMantExp(x, random.IntN(2000)-1000)
		roundTrip(t, sdp.WidePoint{Y: []*big.Float{x}})
		var stored struct{ Lower struct{ Decimal string } }
		if err := json.Unmarshal([]byte(roundTrip(t, sdp.Proof{Lower: x})), &stored); err != nil {
			t.Fatal(err)
		}
		want, _ := x.Rat(nil)
		if got, ok := new(big.Rat).SetString(stored.Lower.Decimal); !ok || got.Cmp(want) != 0 {
			t.Fatalf("%s is not %v", stored.Lower.Decimal, want)
		}
	}
}

func TestAResultWithEmptyMatricesOpens(t *testing.T) {
	const first = `{"Status":"optimal","Point":{"X":{},"Y":[1.5],"S":{}},"PrimalObjective":2,"Errors":[0,0,0,0,0,1e-9],"Elapsed":5}`
	var r sdp.Result
	if err := json.Unmarshal([]byte(first), &r); err != nil || r.Point.Y[0] != 1.5 || r.PrimalObjective != 2 || r.Errors[5] != 1e-9 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestADamagedResultIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		`{"Point":{"X":{"Cone":[{"Order":2}],"Blocks":[[1,2,3]]}}}`:    "3 numbers",
		`{"Point":{"X":{"Cone":[{"Order":65536}],"Blocks":[[]]}}}`:     "0 numbers",
		`{"Point":{"X":{"Cone":[{"Order":-1}],"Blocks":[[1]]}}}`:       "order -1",
		`{"Point":{"X":{"Cone":[{"Order":1}]}}}`:                       "0 blocks",
		`{"DualObjective":"many"}`:                                     "not a float64",
		`{"Proof":{"Lower":{"Decimal":"0.1","Bits":4000000000}}}`:      "over the limit",
		`{"Wide":{"Point":{"Y":[{"Decimal":"one third","Bits":64}]}}}`: "one third",
	} {
		if err := json.Unmarshal([]byte(data), new(sdp.Result)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}
