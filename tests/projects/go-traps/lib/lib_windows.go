package lib

// Elsewhere is not built here.
func Elsewhere(a, b int) int {
	return a & b
}
