//go:build extra

package lib

import (
	"fmt"
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	if len(table) != 2 {
		os.Exit(1)
	}
	os.Exit(m.Run())
}

func TestTraps(t *testing.T) {
	n, ok := Parse("ab")
	got := fmt.Sprint(Scale(3, 0), Less(1, 2), Text(4), string(Last([]byte("ab"))), n, ok, Drain(1), greeting)
	if got != "0 true4b2 true 1helloglad!" || len(counts) != 2 || units["k"][0] != 9 {
		t.Fatal(got)
	}
}

func ExampleExtra() {
	fmt.Println(Extra(5, 6))
	// Output: 7
}
