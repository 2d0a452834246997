// Package dense holds the vector kernels of the semidefinite solver: products
// of thin float32 matrices, passes over their rows, and a float64 Cholesky
// factorization with its inverse.
//
// Every kernel exists in portable Go, and on amd64 in AVX2/FMA and AVX-512
// assembly. The versions differ only in the order and fusing of roundings.
// Matrices are row-major and padded with zeros, so no kernel has a tail loop.
package dense

import "unsafe"

// Kernels names an instruction set, and its methods are the kernels.
type Kernels uint8

// The instruction sets. A processor that runs one runs those before it.
const (
	Portable Kernels = iota
	AVX2
	AVX512
)

func (k Kernels) String() string { return [...]string{"portable", "avx2", "avx512"}[k] }

const (
	// Block divides both dimensions of every matrix.
	Block = 8
	// Lanes divides the length of every float32 vector.
	Lanes = 16

	cacheLine = 64
)

// Pad rounds n up to a multiple of unit.
func Pad(n, unit int) int { return (n + unit - 1) / unit * unit }

// Zeros returns n zeros that start on a cache line. It reuses the memory of
// old, which is nil or an earlier result, where that is large enough.
func Zeros[T float32 | float64 | int32](old []T, n int) []T {
	if n <= cap(old) {
		clear(old[:n])
		return old[:n]
	}
	all := make([]T, n+cacheLine)
	skip := -uintptr(unsafe.Pointer(&all[0])) % cacheLine / unsafe.Sizeof(all[0])
	return all[skip:][:n]
}

// view is a matrix whose entry (i, j) is data[i*down+j*across].
type view[T float32 | float64] struct {
	data         []T
	down, across int
}
