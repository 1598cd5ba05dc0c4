package cluster

import "time"

// A Phase is one kind of a rank's work.
type Phase int

// The phases. Communication has the orders and the delivery of M, and not what ScaLAPACK sends.
const (
	Assembly Phase = iota
	Communication
	Factorization
	Solves
	Phases // their number
)

// Times adds up what a rank spends on each phase. A nil one does not.
type Times struct {
	Clock func() time.Duration
	Spent [Phases]time.Duration
}

// spend counts for the phase until done is called.
func (t *Times) spend(phase Phase) (done func()) {
	if t == nil {
		return func() {}
	}
	start := t.Clock()
	return func() { t.Spent[phase] += t.Clock() - start }
}
