package dense

import "golang.org/x/sys/cpu"

// The instruction sets. A processor that runs one runs those before it, so their
// order depends on the architecture.
const (
	Portable Kernels = iota
	AVX2
	AVX512
	NEON
)

// Best returns the widest instruction set that this processor runs.
func Best() Kernels {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return AVX512
	}
	return AVX2
}

// rowKernels returns the assembly for a rank. Rows of 24 would straddle cache
// lines in 512-bit registers, so they use the narrower ones.
func (k Kernels) rowKernels(rank int) *rowKernels {
	switch {
	case k == Portable:
		return nil
	case k == AVX512 && rank == 16:
		return &rowKernels{press512x16, gather512x16, dots512x16, spread512x16}
	case k == AVX512 && rank == 32:
		return &rowKernels{press512x32, gather512x32, dots512x32, spread512x32}
	case k == AVX512 && rank == 48:
		return &rowKernels{press512x48, gather512x48, dots512x48, spread512x48}
	case k == AVX512 && rank == 64:
		return &rowKernels{press512x64, gather512x64, dots512x64, spread512x64}
	case k == AVX512 && rank == 80:
		return &rowKernels{press512x80, gather512x80, dots512x80, spread512x80}
	case rank == 16:
		return &rowKernels{press256x16, gather256x16, dots256x16, spread256x16}
	case rank == 24:
		return &rowKernels{press256x24, gather256x24, dots256x24, spread256x24}
	case rank == 32:
		return &rowKernels{press256x32, gather256x32, dots256x32, spread256x32}
	case rank == 48:
		return &rowKernels{press256x48, gather256x48, dots256x48, spread256x48}
	case rank == 64:
		return &rowKernels{press256x64, gather256x64, dots256x64, spread256x64}
	case rank == 80:
		return &rowKernels{press256x80, gather256x80, dots256x80, spread256x80}
	}
	return nil
}

func add256(dst, a, b *float32, n int, beta float32)
func addDot256(dst, a, b, z *float32, n int, beta float32) float32
func dot256(a, b *float32, n int) float32
func peak256(a, b *float32, tags *int32, n int, beta float32) int32
func stripSingle256(c *float32, cStride int, a *float32, down, across int, b *float32, bStride, depth, width int, alpha float32)
func stripDouble256(c *float64, cStride int, a *float64, down, across int, b *float64, bStride, depth, width int, alpha float64)
func eliminate256(row, factors, above *float64, stride, depth, width int, scale float64)

func add512(dst, a, b *float32, n int, beta float32)
func addDot512(dst, a, b, z *float32, n int, beta float32) float32
func dot512(a, b *float32, n int) float32
func peak512(a, b *float32, tags *int32, n int, beta float32) int32
func stripSingle512(c *float32, cStride int, a *float32, down, across int, b *float32, bStride, depth, width int, alpha float32)
func stripDouble512(c *float64, cStride int, a *float64, down, across int, b *float64, bStride, depth, width int, alpha float64)
func eliminate512(row, factors, above *float64, stride, depth, width int, scale float64)

func press512x16(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather512x16(grad, v *float32, entries *Entry, ends *int32, count int)
func dots512x16(a, b *float32, pairs *Pair, values *float32, count int)
func spread512x16(a, b *float32, pairs *Pair, values *float32, count int)

func press512x32(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather512x32(grad, v *float32, entries *Entry, ends *int32, count int)
func dots512x32(a, b *float32, pairs *Pair, values *float32, count int)
func spread512x32(a, b *float32, pairs *Pair, values *float32, count int)

func press512x48(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather512x48(grad, v *float32, entries *Entry, ends *int32, count int)
func dots512x48(a, b *float32, pairs *Pair, values *float32, count int)
func spread512x48(a, b *float32, pairs *Pair, values *float32, count int)

func press512x64(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather512x64(grad, v *float32, entries *Entry, ends *int32, count int)
func dots512x64(a, b *float32, pairs *Pair, values *float32, count int)
func spread512x64(a, b *float32, pairs *Pair, values *float32, count int)

func press512x80(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather512x80(grad, v *float32, entries *Entry, ends *int32, count int)
func dots512x80(a, b *float32, pairs *Pair, values *float32, count int)
func spread512x80(a, b *float32, pairs *Pair, values *float32, count int)

func press256x16(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather256x16(grad, v *float32, entries *Entry, ends *int32, count int)
func dots256x16(a, b *float32, pairs *Pair, values *float32, count int)
func spread256x16(a, b *float32, pairs *Pair, values *float32, count int)

func press256x24(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather256x24(grad, v *float32, entries *Entry, ends *int32, count int)
func dots256x24(a, b *float32, pairs *Pair, values *float32, count int)
func spread256x24(a, b *float32, pairs *Pair, values *float32, count int)

func press256x32(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather256x32(grad, v *float32, entries *Entry, ends *int32, count int)
func dots256x32(a, b *float32, pairs *Pair, values *float32, count int)
func spread256x32(a, b *float32, pairs *Pair, values *float32, count int)

func press256x48(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather256x48(grad, v *float32, entries *Entry, ends *int32, count int)
func dots256x48(a, b *float32, pairs *Pair, values *float32, count int)
func spread256x48(a, b *float32, pairs *Pair, values *float32, count int)

func press256x64(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather256x64(grad, v *float32, entries *Entry, ends *int32, count int)
func dots256x64(a, b *float32, pairs *Pair, values *float32, count int)
func spread256x64(a, b *float32, pairs *Pair, values *float32, count int)

func press256x80(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gather256x80(grad, v *float32, entries *Entry, ends *int32, count int)
func dots256x80(a, b *float32, pairs *Pair, values *float32, count int)
func spread256x80(a, b *float32, pairs *Pair, values *float32, count int)
