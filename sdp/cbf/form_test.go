package cbf_test

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/cbf"
)

// The numbers of either axis of a planted program: 16 scalars in these cones, and then the lower
// triangle of one matrix of order 2.
const (
	cones   = "16 7\nF 5\nL= 2\nL+ 1\nL- 2\nQ 3\nQR 2\nQ 1"
	scalars = 16
	numbers = scalars + 3
)

func index(i int) string {
	if i < scalars {
		return strconv.Itoa(i)
	}
	return [...]string{"0 0 0", "0 1 0", "0 1 1"}[i-scalars]
}

// dot counts the entry off the diagonal twice.
func dot(u, v []float64) float64 { return floats.Dot(u, v) + u[scalars+1]*v[scalars+1] }

// depth is how far v is inside the cones that are their own duals.
func depth(v []float64) float64 {
	return min(v[7], -v[8], -v[9], v[10]-math.Hypot(v[11], v[12]), v[13], v[14], v[15], v[16]+v[18]-math.Hypot(v[16]-v[18], 2*v[17]))
}

type planted struct {
	a     [numbers][numbers]float64
	b, c  [numbers]float64
	sense float64
}

func (p *planted) column(j int) (column []float64) {
	for i := range p.a {
		column = append(column, p.a[i][j])
	}
	return column
}

// plant returns a program with an interior on both sides. Its rows in Q repeat free variables,
// and its variables in L- are the slacks of its equations.
func plant(seed uint64) *planted {
	r := rand.New(rand.NewPCG(seed, 0))
	p := &planted{sense: float64(1 - 2*int(seed%2))}
	for i := range numbers {
		for j := range numbers {
			if (i < scalars || j < scalars) && (i < 10 || i > 12) && j != 8 && j != 9 {
				p.a[i][j] = float64(r.IntN(9)-4) / 4
			}
		}
	}
	p.a[10][3], p.a[11][0], p.a[12][2], p.a[5][8], p.a[6][9] = 1, -1, 1, 1, -1
	x := []float64{-1, 2, 1, 3, -2, 0, 0, 1, -1, -2, 3, 1, 1, 1, 2, 1, 2, 1, 1}
	y := []float64{0, 0, 0, 0, 0, 1, -2, 1, -1, -2, 3, 1, 1, 1, 2, 1, 2, 1, 1}
	for i := range numbers {
		p.b[i], p.c[i] = x[i]-dot(p.a[i][:], x), p.sense*(y[i]+dot(p.column(i), y))
	}
	p.c[9] = 0 // leaves s₉ = y₆ < 0, and c₈ is zero already
	return p
}

func (p *planted) String() string {
	sections := map[string][]string{}
	add := func(keyword, indices string, v float64) {
		sections[keyword] = append(sections[keyword], fmt.Sprintln(indices, v))
	}
	for i := range numbers {
		add([]string{"BCOORD", "DCOORD"}[i/scalars], index(i), p.b[i])
		add([]string{"OBJACOORD", "OBJFCOORD"}[i/scalars], index(i), p.c[i])
		for j, v := range p.a[i] {
			if i < scalars {
				add([]string{"ACOORD", "FCOORD"}[j/scalars], index(i)+" "+index(j), v)
			} else if j < scalars {
				add("HCOORD", "0 "+index(j)+index(i)[1:], v)
			}
		}
	}
	text := fmt.Sprintf("VER\n3\nOBJSENSE\n%s\nPSDVAR\n1\n2\nVAR\n%s\nPSDCON\n1\n2\nCON\n%[2]s\nOBJBCOORD\n7\n", map[float64]string{1: "MIN", -1: "MAX"}[p.sense], cones)
	for keyword, lines := range sections {
		text += fmt.Sprintf("%s\n%d\n%s", keyword, len(lines), strings.Join(lines, ""))
	}
	return text
}

// listed returns the numbers of one symbol in a solution file.
func listed(solution, symbol string) []float64 {
	v := make([]float64, numbers)
	for i := range v {
		name := "\n" + []string{symbol, strings.ToUpper(symbol)}[i/scalars] + " " + index(i) + " "
		if _, rest, ok := strings.Cut(solution, name); ok {
			v[i], _ = strconv.ParseFloat(strings.Fields(rest)[0], 64)
		}
	}
	return v
}

func solve(t *testing.T, p *sdp.Problem) sdp.Result {
	t.Helper()
	result, err := conepath.Solve(t.Context(), p, conepath.Options{})
	if err != nil || result.Status != sdp.Optimal {
		t.Fatalf("got %s (%s), %v", result.Status, result.Message, err)
	}
	return result
}

// The solution file is held to the conditions of optimality of the program as the test made it.
func TestEitherFormSolvesTheFilesProblem(t *testing.T) {
	for trial := range 8 {
		p := plant(uint64(trial / 2))
		file, err := cbf.ReadAs(strings.NewReader(p.String()), trial%2 == 1)
		if err != nil {
			t.Fatal(err)
		}
		// Of 19 rows, 5 are free and 3 repeat variables. Of 19 variables, 2 are zero and 2 are slacks.
		if got, want := len(file.Problem.A), []int{11, 15}[trial%2]; got != want {
			t.Errorf("trial %d: %d equations, want %d", trial, got, want)
		}
		if !reflect.DeepEqual(file.Rational().Rounded().Rational(), file.Problem.Rational()) {
			t.Errorf("trial %d: the exact problem is another one", trial)
		}
		result := solve(t, file.Problem)
		var out strings.Builder
		if err := file.WriteSolution(&out, result.Point); err != nil {
			t.Fatal(err)
		}
		x, g, y, s := listed(out.String(), "x"), listed(out.String(), "g"), listed(out.String(), "y"), listed(out.String(), "s")
		primal, dual := file.Convention.Objectives(result.PrimalObjective, result.DualObjective)
		faults := slices.Concat(x[5:7], g[5:7], y[:5], s[:5], []float64{
			min(0, depth(x), depth(g), depth(y), depth(s)),
			(primal - 7 - dot(p.c[:], x)) / 10, (dual - 7 + p.sense*dot(p.b[:], y)) / 10, (primal - dual) / 10,
		})
		for i := range numbers {
			if i >= 5 {
				faults = append(faults, dot(p.a[i][:], x)+p.b[i]-g[i])
			}
			if i != 5 && i != 6 {
				faults = append(faults, p.sense*p.c[i]-dot(p.column(i), y)-s[i])
			}
		}
		if floats.Norm(faults, math.Inf(1)) > 1e-5 || file.Convention.Maximizes() != (p.sense < 0) {
			t.Errorf("trial %d: the conditions fail by %.1g", trial, faults)
		}
		checkReadsBack(t, file, result.Point, out.String())
	}
}

func checkReadsBack(t *testing.T, file *cbf.File, point sdp.Point, solution string) {
	t.Helper()
	back, wide, err := file.ReadSolution(strings.NewReader(solution))
	if err != nil || wide != nil {
		t.Fatal(wide, err)
	}
	for k, b := range file.Problem.Cone {
		if !slices.Equal(back.X.Raw(k), point.X.Raw(k)) || b.Kind != cone.Free && !slices.Equal(back.S.Raw(k), point.S.Raw(k)) || !slices.Equal(back.Y, point.Y) {
			t.Errorf("block %d or y does not read back bit for bit", k)
		}
	}
	long, third := back.Wide(), new(big.Float).SetPrec(200).SetRat(big.NewRat(1, 3))
	long.Y[0] = third
	var out bytes.Buffer
	if err := file.WriteWideSolution(&out, long); err != nil {
		t.Fatal(err)
	}
	if _, wide, err = file.ReadSolution(&out); err != nil || wide == nil || wide.Y[0].Text('g', 55) != third.Text('g', 55) {
		t.Errorf("a wide point does not read back: %v", err)
	}
}

func TestAWrittenProblemKeepsItsOptimum(t *testing.T) {
	c := cone.Cone{
		{Kind: cone.SecondOrder, Order: 4}, {Kind: cone.Hermitian, Order: 6}, {Kind: cone.Free, Order: 2},
		{Kind: cone.PSD, Order: 3}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.Rotated, Order: 3},
	}
	p, optimum := generate.Optimal(1, c, 12)
	for i := range 4 {
		convention := sdp.Convention{Swapped: i&1 > 0, Negated: i&2 > 0, Constant: big.NewRat(5, 2)}
		var text bytes.Buffer
		if err := cbf.Write(&text, p, convention); err != nil {
			t.Fatal(err)
		}
		file, err := cbf.Read(&text)
		if err != nil {
			t.Fatal(err)
		}
		result := solve(t, file.Problem)
		got, _ := file.Convention.Objectives(result.PrimalObjective, result.DualObjective)
		want, _ := convention.Objectives(p.Objectives(optimum))
		if math.Abs(got-want) > 1e-6*(1+math.Abs(want)) || len(file.Problem.A) != len(p.A) || file.Convention.Maximizes() != convention.Maximizes() {
			t.Errorf("%+v: got %v with %d equations, want %v", convention, got, len(file.Problem.A), want)
		}
	}
}
