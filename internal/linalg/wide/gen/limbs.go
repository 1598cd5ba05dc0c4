package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// addProduct goes through the limbs of x, and for each along the columns, eight to a pass.
func addProduct() {
	const columnBytes, unrolled = 24, 8
	TEXT("addProductBMI2", NOSPLIT, "func(columns []struct{low, middle, high uint64}, x, y []uint64)")
	base := func(name string) reg.Register { return Load(Param(name).Base(), GP64()) }
	length := func(name string) reg.Register { return Load(Param(name).Len(), GP64()) }
	columns, room, x, rows, y, width := base("columns"), length("columns"), base("x"), length("x"), base("y"), length("y")
	Label("row")
	CMPQ(room, width)
	CMOVQLT(room, width)
	MOVQ(Mem{Base: x}, reg.RDX)
	to, from, left, high, low := clone(columns), clone(y), clone(width), GP64(), GP64()
	Label("pass")
	for j := range unrolled {
		c := Mem{Base: to, Disp: j * columnBytes}
		MULXQ(Mem{Base: from, Disp: 8 * j}, low, high)
		ADDQ(low, c)
		ADCQ(high, c.Offset(8))
		ADCQ(U8(0), c.Offset(16))
		DECQ(left)
		JEQ(LabelRef("next"))
	}
	ADDQ(U32(unrolled*columnBytes), to)
	ADDQ(U8(unrolled*8), from)
	JMP(LabelRef("pass"))
	Label("next")
	ADDQ(U8(columnBytes), columns)
	ADDQ(U8(8), x)
	DECQ(room)
	JEQ(LabelRef("done"))
	DECQ(rows)
	JNE(LabelRef("row"))
	Label("done")
	RET()
}
