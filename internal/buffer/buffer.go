// Package buffer resizes scratch slices without allocating once they are large
// enough.
package buffer

// Sized returns s with length n. Its contents are whatever was there before, or
// zero if it had to grow.
func Sized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return fresh[T](n)
}

func fresh[T any](n int) []T {
	s := make([]T, n)
	adviseHuge(s)
	return s
}

// Zeroed returns s with length n and every element zero.
func Zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		return fresh[T](n)
	}
	s = s[:n]
	clear(s)
	return s
}
