//go:build !arm64

package dense

// No kernel reaches these names, which only arm64 implements.
var (
	addNEON         func(dst, a, b *float32, n int, beta float32)
	addDotNEON      func(dst, a, b, z *float32, n int, beta float32) float32
	dotNEON         func(a, b *float32, n int) float32
	peakNEON        func(a, b *float32, tags *int32, n int, beta float32) int32
	stripSingleNEON func(*float32, int, *float32, int, int, *float32, int, int, int, float32)
	stripDoubleNEON func(*float64, int, *float64, int, int, *float64, int, int, int, float64)
	eliminateNEON   func(row, factors, above *float64, stride, depth, width int, scale float64)
)
