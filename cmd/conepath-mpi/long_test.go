package main

import (
	"flag"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

var sdplib = flag.String("sdplib", "", "run the long tests too, with the problems of SDPLIB in this `folder`")

func long(t *testing.T) {
	if *sdplib == "" {
		t.Skip("takes minutes, and runs with -sdplib")
	}
}

func TestLongSDPLIB(t *testing.T) {
	long(t)
	for _, args := range [][]string{{"theta4"}, {"control5"}, {"truss5"}, {"infp1"}, {"theta2", "--map", "sqrt"}, {"control2", "--map", "sqrt"}, {"truss1"}} {
		t.Run(args[0], func(t *testing.T) {
			compare(t, []int{1, 2, 3, 4}, append(args[1:], filepath.Join(*sdplib, args[0]+".dat-s"))...)
		})
	}
}

// Dense constraints, some of them redundant, have presolve and the judge factor AAᵀ on the cluster.
func TestLongDenseGram(t *testing.T) {
	long(t)
	p, _ := generate.Optimal(1, cone.Cone{{Order: 48}}, 1050)
	if got := compare(t, []int{2}, write(t, generate.Redundant(1, p, 3, 4))); got.Evidence != "both" {
		t.Errorf("the evidence is %q", got.Evidence)
	}
}

// peak returns the most memory that any process of a job took.
func (j *job) peak() (bytes float64) {
	for _, p := range j.processes() {
		bytes = max(bytes, p.bytes)
	}
	return bytes
}

func TestLongPeakMemory(t *testing.T) {
	long(t)
	problem := write(t, generate.Theta(1, 250, 14_999))
	one, four := newJob(t, single, problem, "--max-iter", "2"), newJob(t, 4, problem, "--max-iter", "2")
	if one.finish(t).Iterations != 2 || four.finish(t).Iterations != 2 || four.peak() > 0.4*one.peak() {
		t.Errorf("a rank took over 40%%, or a job failed\n%s%s", &one.stderr, &four.stderr)
	}
	t.Logf("one process took %.0f MB, and the largest of four ranks %.0f MB", one.peak()/1e6, four.peak()/1e6)
}

func TestLongUnderACap(t *testing.T) {
	long(t)
	const limit = 800e6
	args := []string{write(t, generate.Theta(1, 250, 14_999)), "--max-memory", "800MB"}
	if one, three := ranksAdvised(t, newJob(t, single, args...)), ranksAdvised(t, newJob(t, 3, args...)); one != 4 || three != 4 {
		t.Fatalf("the refusals advise %d and %d ranks, want 4", one, three)
	}
	j := newJob(t, 4, args...)
	got := j.finish(t)
	if t.Logf("%+v, by %+v\n%s", got, j.processes(), &j.stderr); got.Status != sdp.Optimal || got.Evidence != "both" || j.peak() > limit {
		t.Error("four ranks have not solved it within the limit")
	}
}

// ranksAdvised returns the number of ranks in the job's refusal.
func ranksAdvised(t *testing.T, j *job) int {
	t.Helper()
	got, found := j.finish(t), regexp.MustCompile(`(\d+) ranks`).FindStringSubmatch(j.stderr.String())
	if got.code != 2 || found == nil {
		t.Fatalf("got %+v and %q, want a refusal with advice", got, &j.stderr)
	}
	t.Log(&j.stderr)
	ranks, _ := strconv.Atoi(found[1])
	return ranks
}

// BenchmarkTwoRanks races two ranks of one thread against one process of two, both in double precision,
// for three iterations at m = 8,000.
func BenchmarkTwoRanks(b *testing.B) {
	problem := write(b, generate.Theta(1, 200, 7999))
	var wall, processor [2]float64
	for b.Loop() {
		for side, j := range []*job{newJob(b, 2, problem, "--max-iter", "3"), newJob(b, singleInDouble, problem, "--max-iter", "3", "--threads", "2")} {
			got := j.finish(b)
			if wall[side] += got.Seconds; got.Iterations != 3 {
				b.Fatalf("got %+v\n%s", got, &j.stderr)
			}
			for _, p := range j.processes() {
				processor[side] += p.seconds
			}
			b.Logf("%.2f s, by %+v\n%s", got.Seconds, j.processes(), &j.stderr)
		}
	}
	b.ReportMetric(wall[0]/wall[1], "ranks/threads")
	b.ReportMetric(processor[0]/processor[1], "cpu-ranks/threads")
}
