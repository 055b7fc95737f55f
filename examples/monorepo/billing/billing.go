// Package billing prices orders.
package billing

// Total takes ten off an order of a hundred or more.
func Total(price int) int {
	if price >= 100 {
		return price - 10
	}
	return price
}
