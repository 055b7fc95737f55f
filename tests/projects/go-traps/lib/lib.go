// Package lib holds places where a switch could change what the code means.
package lib

import "strconv"

const width = 2

type kind string

const (
	stem      = "hel"
	word      = stem + "lo"
	mood kind = "glad"
)

// A word in a string is no use of the local that has its name.
const label = "start"

// An array's length needs this one to stay a constant.
const digits = "01"

var greeting = word + string(mood) + "!"

// Label is read by no test.
var Label = label

var counts [len(digits)]int

// Steps has keys that a mutant can make equal.
var Steps = map[int]float64{5: 0.5, 6: 0.25}

var units = map[kind][]uint8{"k": []uint8{9}}

var table = build()

func build() []int {
	return make([]int, width)
}

// Scale panics if both sides of a switch are evaluated, since b is 0 in its test.
func Scale(a, b int) int {
	return a * b
}

// Less is generic.
func Less[T int | string](a, b T) bool {
	return a < b
}

// Text is the only user of an import.
func Text(n int) string {
	return strconv.Itoa(n)
}

// Last is the only user of a variable.
func Last(s []byte) []byte {
	start := len(s) - 1
	return s[start:]
}

// Parse assigns to its named result by :=.
func Parse(s string) (n int, ok bool) {
	size, ok := len(s), true
	n += size
	return
}

// Drain ends only through its break.
func Drain(n uint) uint {
	for {
		if n>>n == 0 {
			break
		}
	}
	return n
}

// Sibling is tested only from another module.
func Sibling(a, b int) int {
	return a % b
}
