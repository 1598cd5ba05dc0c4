package sdp

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/host/text"
)

// Package json refuses a float64 that is not finite, and reads a big.Float back with 64
// bits. So each type here has a view: the value itself, with pointers to its numbers
// laid over those fields. One view serves to write and to read, and any other field
// travels as it is.

// MarshalJSON writes r under the names of its fields, so that it reads back bit for bit.
// A number that is not finite is the string "NaN", "+Inf" or "-Inf", and a big.Float is
// {"Decimal": "1.5", "Bits": 128}.
func (r Result) MarshalJSON() ([]byte, error) { return json.Marshal(r.view()) }

// UnmarshalJSON reads what [Result.MarshalJSON] writes.
func (r *Result) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, r.view()) }

type (
	plainResult Result
	resultView  struct {
		*plainResult
		Point                          pointView
		PrimalObjective, DualObjective *text.Number
		Errors                         [len(Errors{})]*text.Number
	}
	pointView struct {
		*Point
		Y *vector
	}
)

func (r *Result) view() *resultView {
	v := &resultView{
		plainResult: (*plainResult)(r), Point: pointView{&r.Point, (*vector)(&r.Point.Y)},
		PrimalObjective: (*text.Number)(&r.PrimalObjective), DualObjective: (*text.Number)(&r.DualObjective),
	}
	for i := range r.Errors {
		v.Errors[i] = (*text.Number)(&r.Errors[i])
	}
	return v
}

// MarshalJSON writes e as [Result.MarshalJSON] does.
func (e Evidence) MarshalJSON() ([]byte, error) { return json.Marshal(e.view()) }

// UnmarshalJSON reads what [Evidence.MarshalJSON] writes.
func (e *Evidence) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, e.view()) }

type (
	plainEvidence Evidence
	evidenceView  struct {
		Lower, Upper *text.Number
		*plainEvidence
	}
)

func (e *Evidence) view() *evidenceView {
	return &evidenceView{(*text.Number)(&e.Lower), (*text.Number)(&e.Upper), (*plainEvidence)(e)}
}

// MarshalJSON writes p as [Result.MarshalJSON] does. The decimals are exact, so they are
// bounds in whatever precision they are read.
func (p Proof) MarshalJSON() ([]byte, error) { return json.Marshal(p.view()) }

// UnmarshalJSON reads what [Proof.MarshalJSON] writes.
func (p *Proof) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, p.view()) }

type (
	plainProof Proof
	proofView  struct {
		Lower, Upper wideNumber
		*plainProof
	}
)

func (p *Proof) view() *proofView {
	return &proofView{wideNumber{at: &p.Lower, exact: true}, wideNumber{at: &p.Upper, exact: true}, (*plainProof)(p)}
}

// MarshalJSON writes a as [Result.MarshalJSON] does.
func (a WideAnswer) MarshalJSON() ([]byte, error) { return json.Marshal(a.view()) }

// UnmarshalJSON reads what [WideAnswer.MarshalJSON] writes.
func (a *WideAnswer) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, a.view()) }

type (
	plainAnswer WideAnswer
	answerView  struct {
		*plainAnswer
		PrimalObjective, DualObjective wideNumber
	}
)

func (a *WideAnswer) view() *answerView {
	return &answerView{(*plainAnswer)(a), wideNumber{at: &a.PrimalObjective}, wideNumber{at: &a.DualObjective}}
}

// MarshalJSON writes w as [Result.MarshalJSON] does.
func (w WidePoint) MarshalJSON() ([]byte, error) {
	write := func(v []*big.Float) []wideNumber {
		return each(v, func(x *big.Float) wideNumber { return wideNumber{at: &x} })
	}
	return json.Marshal(storedWidePoint{each(w.X, write), write(w.Y), each(w.S, write)})
}

// UnmarshalJSON reads what [WidePoint.MarshalJSON] writes.
func (w *WidePoint) UnmarshalJSON(data []byte) error {
	var stored storedWidePoint
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	read := func(v []wideNumber) []*big.Float {
		return each(v, func(x wideNumber) *big.Float { return *x.at })
	}
	w.X, w.Y, w.S = each(stored.X, read), read(stored.Y), each(stored.S, read)
	return nil
}

type storedWidePoint struct {
	X [][]wideNumber
	Y []wideNumber
	S [][]wideNumber
}

// each applies f to the values, and keeps nil as nil.
func each[From, To any](values []From, f func(From) To) []To {
	if values == nil {
		return nil
	}
	results := make([]To, len(values))
	for i, v := range values {
		results[i] = f(v)
	}
	return results
}

// MarshalJSON writes f as [Result.MarshalJSON] does, with each factor as a list of its rows.
func (f FactoredPoint) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedFactored{each(f.R, func(r *mat.Dense) (rows []vector) {
		for i := 0; r != nil && i < r.RawMatrix().Rows; i++ {
			rows = append(rows, r.RawRowView(i))
		}
		return rows
	}), each(f.X, storeEntry), f.Y, each(f.S, storeEntry)})
}

// UnmarshalJSON reads what [FactoredPoint.MarshalJSON] writes.
func (f *FactoredPoint) UnmarshalJSON(data []byte) (err error) {
	var stored storedFactored
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	f.X, f.Y, f.S = each(stored.X, storedEntry.entry), stored.Y, each(stored.S, storedEntry.entry)
	f.R = each(stored.R, func(rows []vector) *mat.Dense {
		if len(rows) == 0 {
			return nil
		}
		if slices.ContainsFunc(rows, func(row vector) bool { return len(row) == 0 || len(row) != len(rows[0]) }) {
			err = errors.New("the rows of a factor are empty, or differ in length")
			return nil
		}
		return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	})
	return err
}

type storedFactored struct {
	R [][]vector
	X []storedEntry
	Y vector
	S []storedEntry
}

type storedEntry struct {
	Block, Row, Col int
	Value           text.Number
}

func storeEntry(e Entry) storedEntry { return storedEntry{e.Block, e.Row, e.Col, text.Number(e.Value)} }
func (e storedEntry) entry() Entry   { return Entry{e.Block, e.Row, e.Col, float64(e.Value)} }

type vector []float64

func (v vector) MarshalJSON() ([]byte, error) { return json.Marshal(text.Convert[text.Number](v)) }

func (v *vector) UnmarshalJSON(data []byte) error {
	var numbers []text.Number
	err := json.Unmarshal(data, &numbers)
	*v = text.Convert[float64](numbers)
	return err
}

// A wideNumber is the place of a big.Float, which may be nil.
type wideNumber struct {
	at    **big.Float
	exact bool // write all of its decimal expansion, and not only what tells it from its neighbours
}

type storedWideNumber struct {
	Decimal string
	Bits    uint
}

func (n wideNumber) MarshalJSON() ([]byte, error) {
	x := *n.at
	if x == nil {
		return []byte("null"), nil
	}
	digits := int(float64(x.Prec())*math.Log10(2)) + 3
	if exponent := x.MantExp(nil); n.exact { // a bit on either side of the point adds at most one digit
		digits = int(x.Prec()) + max(exponent, -exponent) + 1
	}
	return json.Marshal(storedWideNumber{x.Text('g', digits), x.Prec()})
}

func (n *wideNumber) UnmarshalJSON(data []byte) error {
	const maxBits = 1 << 20 // keeps a damaged count from taking all memory
	if n.at == nil {
		n.at = new(*big.Float)
	}
	var stored *storedWideNumber
	if err := json.Unmarshal(data, &stored); err != nil || stored == nil {
		*n.at = nil
		return err
	}
	if stored.Bits > maxBits {
		return fmt.Errorf("a wide number has %d bits, over the limit of %d", stored.Bits, maxBits)
	}
	x, _, err := big.ParseFloat(stored.Decimal, 10, stored.Bits, big.ToNearestEven)
	if err != nil {
		return fmt.Errorf("the wide number %.40q: %w", stored.Decimal, err)
	}
	if x.Sign() == 0 || x.IsInf() { // only these can have no bits, which ParseFloat takes for 64
		x.SetPrec(stored.Bits)
	}
	*n.at = x
	return nil
}
