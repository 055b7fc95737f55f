package app

import (
	"os"
	"os/exec"
	"testing"

	"example.invalid/lib"
)

func TestChild(t *testing.T) {
	if len(os.Environ()) == 0 {
		os.Exit(lib.Sibling(8, 4))
	}
	child := exec.Command(os.Args[0], "-test.run=TestChild")
	child.Env = []string{}
	if err := child.Run(); err != nil {
		t.Fatal(err)
	}
}
