// Gen writes the amd64 kernels of package dense. Each is written once, over a
// [target], and the Go function of the same name in portable*.go is its
// specification.
//
// It is a module of its own so that importers do not depend on avo. Run it with
// go generate in the parent directory.
package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
)

func main() {
	set := flag.String("set", "", "instruction set: AVX2 or AVX512")
	flag.Parse()
	if *set != "AVX2" && *set != "AVX512" {
		log.Fatalf("unknown instruction set %q", *set)
	}
	ConstraintExpr("!purego")
	double, single := newTargets(*set)
	for _, t := range []*target{double, single} {
		t.tile()
		t.solve()
		t.factor()
		t.blend()
		t.transpose()
		double.matvec("gather", t, true, false)
		double.matvec("scatter", t, false, true)
	}
	double.matvec("reflect", double, true, true)
	double.multiply()
	double.dot()
	double.mulAdd()
	double.narrow(single)
	double.sparse("sparse", false)
	double.sparse("hadamard", true)
	if !double.wide { // AVX-512 takes these too
		double.relax()
		single.relax()
	}
	Generate()
}
