// Package dense holds the vector kernels of the semidefinite solvers: products
// of thin float32 matrices, passes over their rows, and in float64 a product and
// the Cholesky factorization with its inverse.
//
// Every kernel exists in portable Go, in AVX2/FMA and AVX-512 assembly on amd64, and
// in NEON assembly on arm64. The versions differ only in the order and fusing of
// roundings. Matrices are row-major and padded with zeros, so no kernel has a tail loop.
package dense

import "unsafe"

// Kernels names an instruction set, and its methods are the kernels.
type Kernels uint8

func (k Kernels) String() string {
	return [...]string{Portable: "portable", AVX2: "avx2", AVX512: "avx512", NEON: "neon"}[k]
}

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
