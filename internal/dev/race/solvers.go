package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/conepath/conepath/sdp"
)

// A solver is a program in the race.
type solver struct {
	name string
	env  []string
	args func(file string) []string
	read func(stdout []byte) claim
}

// A claim is what a solver says of its own answer.
type claim struct {
	valid      bool
	worst      float64 // the largest DIMACS error
	iterations float64
}

var peerNames = []string{"csdp", "sdpa", "dsdp"}

func isPeer(name string) bool { return slices.Contains(peerNames, name) }

// peerTolerance is the largest error at which a peer's time counts: ten times
// what conepath is held to.
const peerTolerance = 1e-6

// sdpaParameters are SDPA's defaults, but that it prints no solution, and takes
// no large objective for a sign of infeasibility.
const sdpaParameters = `100 maxIteration
1.0E-7 epsilonStar
1.0E2 lambdaStar
2.0 omegaStar
-1.0E30 lowerBound
1.0E30 upperBound
0.1 betaStar
0.2 betaBar
0.9 gammaStar
1.0E-7 epsilonDash
NOPRINT xPrint
NOPRINT XPrint
NOPRINT YPrint
%+10.16e infPrint
`

func peerEnvironment(threads int) []string {
	// Left to itself, OpenBLAS takes the best kernels of the processor.
	env := slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_CORETYPE=") || strings.HasPrefix(v, "OPENBLAS_L2_SIZE=")
	})
	count := strconv.Itoa(threads)
	return append(env, "OPENBLAS_NUM_THREADS="+count, "OMP_NUM_THREADS="+count)
}

// newPeer returns one of peerNames, ready to run in w.
func newPeer(name string, w workspace, threads int) (solver, error) {
	s, count := solver{name: name, env: peerEnvironment(threads)}, strconv.Itoa(threads)
	switch name {
	case "csdp":
		s.args = func(file string) []string { return []string{"csdp", file} }
		s.read = peerReader(`DIMACS error measures:(.*)`, `Iter: *(\d+)`)
	case "sdpa":
		if err := os.WriteFile(filepath.Join(w.dir, "param.sdpa"), []byte(sdpaParameters), 0o600); err != nil {
			return s, err
		}
		s.args = func(file string) []string {
			return []string{"sdpa", "-ds", file, "-o", "sdpa.out", "-p", "param.sdpa", "-dimacs", "-numThreads", count}
		}
		s.read = peerReader(`(?m)^err\d = (\S+)`, `Iteration = (\d+)`)
	case "dsdp":
		s.args = func(file string) []string { return []string{"dsdp5", file} }
		s.read = peerReader(`(?m)^(?:[PD] Infeasible|Minimal [PD] Eigenvalue|Relative P - D Objective values|Relative X Dot S): *(\S+)`,
			`(?m)^(\d+) +\S+e[+-]\d+ `)
	default:
		return s, fmt.Errorf("unknown peer %q: the names are %s", name, strings.Join(peerNames, ", "))
	}
	if _, err := exec.LookPath(s.args("")[0]); err != nil {
		return s, fmt.Errorf("%w: on Debian, apt-get install coinor-csdp sdpa dsdp libopenblas0-pthread", err)
	}
	return s, nil
}

// peerReader returns a reader of output in which the matches of one pattern hold
// the six errors, and the last match of another the count of iterations.
func peerReader(errorsPattern, iterationsPattern string) func([]byte) claim {
	errorsAt, iterationsAt := regexp.MustCompile(errorsPattern), regexp.MustCompile(iterationsPattern)
	return func(stdout []byte) claim {
		c := claim{worst: math.NaN(), iterations: math.NaN()}
		var errs []float64
		for _, match := range errorsAt.FindAllSubmatch(stdout, -1) {
			for field := range strings.FieldsSeq(string(match[1])) {
				errs = append(errs, parseNumber(field))
			}
		}
		if len(errs) == len(sdp.Errors{}) {
			c.worst = sdp.Errors(errs).Max()
		}
		for _, match := range iterationsAt.FindAllSubmatch(stdout, -1) {
			c.iterations = parseNumber(string(match[1]))
		}
		c.valid = c.worst <= peerTolerance
		return c
	}
}

// newVariant returns conepath as "NAME: SETTINGS" describes it.
func newVariant(text string, w workspace, threads int) (solver, error) {
	name, settings, ok := strings.Cut(text, ":")
	if !ok || name == "" || isPeer(name) || strings.ContainsAny(name, " \t") {
		return solver{}, fmt.Errorf("variant %q is not of the form 'NAME: VARIABLE=value --flag value', with a new name", text)
	}
	if !strings.Contains(settings, "--threads") {
		settings += " --threads " + strconv.Itoa(threads)
	}
	s := conepathWith(settings, w)
	s.name = name
	return s, nil
}

// conepathWith returns conepath with settings: variables of the environment, and
// then flags, with no spaces within any.
func conepathWith(settings string, w workspace) solver {
	env, flags := os.Environ(), strings.Fields(settings)
	for len(flags) > 0 && !strings.HasPrefix(flags[0], "-") && strings.Contains(flags[0], "=") {
		env, flags = append(env, flags[0]), flags[1:]
	}
	return solver{
		env: env,
		args: func(file string) []string {
			return append([]string{w.conepath, "solve", file, "--json", "--quiet"}, flags...)
		},
		read: func(stdout []byte) claim {
			a, _ := parseAnswer(stdout) // without one, the claim is not valid
			return claim{valid: a.Status == sdp.Optimal, worst: a.worst(), iterations: float64(a.Iterations)}
		},
	}
}

// An answer is the output of conepath solve --json, in the file's convention.
type answer struct {
	Status     sdp.Status  `json:"status"`
	Message    string      `json:"message"`
	Objective  *float64    `json:"primal_objective"`
	DIMACS     [6]*float64 `json:"dimacs"`
	Iterations int         `json:"iterations"`
	Seconds    float64     `json:"seconds"`
}

func parseAnswer(stdout []byte) (a answer, err error) {
	err = json.Unmarshal(stdout, &a)
	return a, err
}

func (a answer) worst() float64 {
	var errs sdp.Errors
	for i, e := range a.DIMACS {
		errs[i] = orNaN(e)
	}
	return errs.Max()
}

func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}
