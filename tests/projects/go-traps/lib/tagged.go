//go:build extra

package lib

// Extra is built only with its tag.
func Extra(a, b int) int {
	return a | b
}
