package dense

// Best returns the widest instruction set that this processor runs. Every arm64 has NEON.
func Best() Kernels { return NEON }

// rowKernels returns the assembly for a rank.
func (k Kernels) rowKernels(rank int) *rowKernels {
	switch {
	case k == Portable:
		return nil
	case rank == 16:
		return &rowKernels{pressNEON16, gatherNEON16, dotsNEON16, spreadNEON16}
	case rank == 24:
		return &rowKernels{pressNEON24, gatherNEON24, dotsNEON24, spreadNEON24}
	case rank == 32:
		return &rowKernels{pressNEON32, gatherNEON32, dotsNEON32, spreadNEON32}
	case rank == 48:
		return &rowKernels{pressNEON48, gatherNEON48, dotsNEON48, spreadNEON48}
	case rank == 64:
		return &rowKernels{pressNEON64, gatherNEON64, dotsNEON64, spreadNEON64}
	case rank == 80:
		return &rowKernels{pressNEON80, gatherNEON80, dotsNEON80, spreadNEON80}
	}
	return nil
}

func addNEON(dst, a, b *float32, n int, beta float32)
func addDotNEON(dst, a, b, z *float32, n int, beta float32) float32
func dotNEON(a, b *float32, n int) float32
func peakNEON(a, b *float32, tags *int32, n int, beta float32) int32
func stripSingleNEON(c *float32, cStride int, a *float32, down, across int, b *float32, bStride, depth, width int, alpha float32)
func stripDoubleNEON(c *float64, cStride int, a *float64, down, across int, b *float64, bStride, depth, width int, alpha float64)
func eliminateNEON(row, factors, above *float64, stride, depth, width int, scale float64)

func pressNEON16(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gatherNEON16(grad, v *float32, entries *Entry, ends *int32, count int)
func dotsNEON16(a, b *float32, pairs *Pair, values *float32, count int)
func spreadNEON16(a, b *float32, pairs *Pair, values *float32, count int)

func pressNEON24(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gatherNEON24(grad, v *float32, entries *Entry, ends *int32, count int)
func dotsNEON24(a, b *float32, pairs *Pair, values *float32, count int)
func spreadNEON24(a, b *float32, pairs *Pair, values *float32, count int)

func pressNEON32(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gatherNEON32(grad, v *float32, entries *Entry, ends *int32, count int)
func dotsNEON32(a, b *float32, pairs *Pair, values *float32, count int)
func spreadNEON32(a, b *float32, pairs *Pair, values *float32, count int)

func pressNEON48(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gatherNEON48(grad, v *float32, entries *Entry, ends *int32, count int)
func dotsNEON48(a, b *float32, pairs *Pair, values *float32, count int)
func spreadNEON48(a, b *float32, pairs *Pair, values *float32, count int)

func pressNEON64(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gatherNEON64(grad, v *float32, entries *Entry, ends *int32, count int)
func dotsNEON64(a, b *float32, pairs *Pair, values *float32, count int)
func spreadNEON64(a, b *float32, pairs *Pair, values *float32, count int)

func pressNEON80(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
func gatherNEON80(grad, v *float32, entries *Entry, ends *int32, count int)
func dotsNEON80(a, b *float32, pairs *Pair, values *float32, count int)
func spreadNEON80(a, b *float32, pairs *Pair, values *float32, count int)
