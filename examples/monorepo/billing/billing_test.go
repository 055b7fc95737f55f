package billing

import "testing"

func TestTotal(t *testing.T) {
	if Total(50) != 50 || Total(200) != 190 {
		t.Fatal("wrong total")
	}
}
