package cli

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/sdp"
)

// limitFlags say when a run ends, and what it may use.
type limitFlags struct {
	tolerance  float64
	iterations int
	time       timeSpan
	memory     byteSize
	threads    int
	precision  precision
}

func (f *limitFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Float64Var(&f.tolerance, "tol", sdp.DefaultTolerance, "the largest DIMACS `ERROR` of an optimal point")
	flags.Var(&f.precision, "precision", "work in this many `DIGITS`, in double, or with auto in as many as the problem needs")
	flags.IntVar(&f.iterations, "max-iter", 0, "stop after `N` iterations (default: what suits the method)")
	flags.Var(&f.time, "time-limit", "stop after this `TIME`, such as 30s or 5m")
	flags.Var(&f.memory, "max-memory", "keep the process within this `SIZE`, such as 8GB, or refuse the problem (default: what the machine has)")
	flags.IntVar(&f.threads, "threads", 0, "compute on `N` threads (default: GOMAXPROCS, the processors that this process may use)")
}

// apply returns the limits as options. Their memory is the default, which [confine] has set.
func (f *limitFlags) apply(cmd *cobra.Command) (conepath.Options, error) {
	given := cmd.Flags().Changed
	switch {
	case !(f.tolerance > 0 && f.tolerance < 1):
		return conepath.Options{}, fmt.Errorf("--tol is %v: it must be between 0 and 1", f.tolerance)
	case given("max-iter") && f.iterations < 1:
		return conepath.Options{}, fmt.Errorf("--max-iter is %d: it must be at least 1", f.iterations)
	case f.threads < 0 || f.threads > dense.MaxThreads:
		return conepath.Options{}, fmt.Errorf("--threads is %d: it must be from 1 to %d", f.threads, dense.MaxThreads)
	}
	return conepath.Options{
		Tolerance:     f.tolerance,
		MaxIterations: f.iterations,
		TimeLimit:     time.Duration(f.time),
		Threads:       f.threads,
		Precision:     int(f.precision),
	}, nil
}

// confine holds the whole process, its garbage collector too, to the --max-memory and
// --threads of cmd, or to their defaults.
func confine(cmd *cobra.Command) (release func()) {
	// Beyond the processors, a thread of the work is a goroutine that takes turns: one of
	// the system's would gain nothing, and cost addresses.
	processors := runtime.GOMAXPROCS(0)
	if threads, _ := cmd.Flags().GetInt("threads"); threads > 0 {
		processors = min(threads, runtime.NumCPU())
	}
	if processors = memory.Threads(processors); processors != runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(processors)
	}
	return memory.Confine(int64(flagValue[byteSize](cmd, "max-memory")))
}

// timeLimit returns the --time-limit of cmd, or 0 if it has none.
func timeLimit(cmd *cobra.Command) time.Duration {
	return time.Duration(flagValue[timeSpan](cmd, "time-limit"))
}

// flagValue returns the value of a flag, or zero if cmd has no such flag.
func flagValue[T any](cmd *cobra.Command, name string) (zero T) {
	if flag := cmd.Flags().Lookup(name); flag != nil {
		if value, ok := any(flag.Value).(*T); ok {
			return *value
		}
	}
	return zero
}

// A precision is the value of --precision, as [conepath.Options] takes it.
type precision int

const (
	autoPrecision   precision = 0
	doublePrecision precision = 16
	maxPrecision    precision = 10_000
)

func (p *precision) Set(text string) error {
	digits, err := strconv.Atoi(text)
	switch d := precision(digits); {
	case text == "auto":
		*p = autoPrecision
	case text == "double":
		*p = doublePrecision
	case err == nil && d >= doublePrecision && d <= maxPrecision:
		*p = d
	default:
		return fmt.Errorf("expected auto, double, or a number of digits from %d to %d", doublePrecision, maxPrecision)
	}
	return nil
}

func (p *precision) String() string {
	switch *p {
	case autoPrecision:
		return "auto"
	case doublePrecision:
		return "double"
	}
	return strconv.Itoa(int(*p))
}

func (p *precision) Type() string { return "precision" }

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
