package sdpa_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/conepath/conepath/sdp/sdpa"
)

// A dense file goes in, and a sparse one comes out.
func Example() {
	const dense = `" min x₁ + 4x₂, where [x₁ 3; 3 x₂] ⪰ 0
2 = variables
1 = blocks
2 = block sizes
{1, 4}
{{0, -3}, {-3, 0}}
{{1, 0}, {0, 0}}
{{0, 0}, {0, 1}}
`
	p, err := sdpa.Read(strings.NewReader(dense))
	if err != nil {
		log.Fatal(err)
	}
	if err := sdpa.Write(os.Stdout, p); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 2
	// 1
	// 2
	// 1 4
	// 0 1 1 2 -3
	// 1 1 1 1 1
	// 2 1 2 2 1
}

func ExampleParseError() {
	_, err := sdpa.Read(strings.NewReader("1\n1\n2\n1\n1 1 1 3 0.5\n"))
	fmt.Println(err)
	// Output:
	// line 5: block 1 has no entry (1,3): its rows and columns are numbered 1 to 2
}
