// Package buffer resizes scratch slices without allocating once they are large
// enough.
package buffer

// Sized returns s with length n. Its contents are whatever was there before, or
// zero if it had to grow.
func Sized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n)
}

// Zeroed returns s with length n and every element zero.
func Zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	s = s[:n]
	clear(s)
	return s
}
