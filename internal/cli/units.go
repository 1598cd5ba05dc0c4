package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A byteSize is the value of a flag such as --max-memory 8GB.
type byteSize int64

var byteUnits = map[string]float64{
	"": 1, "b": 1,
	"k": 1e3, "kb": 1e3, "m": 1e6, "mb": 1e6, "g": 1e9, "gb": 1e9, "t": 1e12, "tb": 1e12,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
}

func (b *byteSize) Set(text string) error {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := byteUnits[strings.ToLower(text[len(digits):])]
	count, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if size := count * unit; err != nil || !(size >= 1 && size < math.MaxInt64) {
		return errors.New("expected a size such as 500MB, 8GB or 2GiB")
	}
	*b = byteSize(count * unit)
	return nil
}

func (b *byteSize) String() string { return strconv.FormatInt(int64(*b), 10) }
func (b *byteSize) Type() string   { return "size" }

// A timeSpan is the value of a flag such as --time-limit 30s. A bare number is
// in seconds.
type timeSpan time.Duration

func (t *timeSpan) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d <= 0 {
		return errors.New("expected a positive time such as 30s, 5m or 1h30m")
	}
	*t = timeSpan(d)
	return nil
}

func (t *timeSpan) String() string {
	if *t == 0 {
		return "0" // which pflag knows as no default to show
	}
	return time.Duration(*t).String()
}

func (t *timeSpan) Type() string { return "duration" }
