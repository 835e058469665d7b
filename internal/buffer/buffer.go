// Package buffer resizes scratch slices without allocating once they are large
// enough.
package buffer

import "unsafe"

// Sized returns s with length n. Its contents are whatever was there before, or
// zero if it had to grow.
func Sized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return fresh[T](n)
}

// fresh allocates whole pairs of cache lines, which the allocator then aligns, so that two
// workers' small buffers never share one.
func fresh[T any](n int) []T {
	const lines = 128
	var element T
	size := max(1, int(unsafe.Sizeof(element)))
	s := make([]T, n, max(n, (n*size+lines-1)/lines*lines/size))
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
