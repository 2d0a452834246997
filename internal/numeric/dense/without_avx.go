//go:build !amd64

package dense

// The instruction sets. A processor that runs one runs those before it, so their
// order depends on the architecture.
const (
	Portable Kernels = iota
	NEON
	AVX2
	AVX512
)

// No kernel reaches these names, which only amd64 implements.
var (
	add256, add512                 func(dst, a, b *float32, n int, beta float32)
	addDot256, addDot512           func(dst, a, b, z *float32, n int, beta float32) float32
	dot256, dot512                 func(a, b *float32, n int) float32
	peak256, peak512               func(a, b *float32, tags *int32, n int, beta float32) int32
	stripSingle256, stripSingle512 func(*float32, int, *float32, int, int, *float32, int, int, int, float32)
	stripDouble256, stripDouble512 func(*float64, int, *float64, int, int, *float64, int, int, int, float64)
	eliminate256, eliminate512     func(row, factors, above *float64, stride, depth, width int, scale float64)
)
