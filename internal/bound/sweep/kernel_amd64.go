package sweep

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// vectorTicks is the work of the AVX2 kernels for one byte.
const vectorTicks = 0.02

// fastest returns the kernel for this processor.
func fastest[T entry]() kernel[T] {
	if cpu.X86.HasAVX2 {
		return vector[T]
	}
	return portable[T]
}

// entryTicks returns its work for one entry of some size.
func entryTicks(bytes int) float64 {
	if cpu.X86.HasAVX2 {
		return vectorTicks * float64(bytes)
	}
	return portableTicks
}

func vector[T entry](first, second []T, pageField T, p *pairing[T]) {
	size := int(unsafe.Sizeof(pageField))
	call := vectorCall{
		first: unsafe.Pointer(&first[0]), second: unsafe.Pointer(&second[0]), field: unsafe.Pointer(&p.field[0]),
		length: size * len(first), flip: size * p.flip, skip: size * p.skip,
		pageField: int64(pageField), equal: int64(p.equal), opposite: int64(p.opposite),
	}
	switch size {
	case 2:
		combine16(&call)
	case 4:
		combine32(&call)
	default:
		combine64(&call)
	}
}

// vectorCall is the arguments of a kernel, with indices in bytes.
type vectorCall struct {
	first, second, field       unsafe.Pointer
	length, flip, skip         int
	pageField, equal, opposite int64
}

//go:noescape
func combine16(call *vectorCall)

//go:noescape
func combine32(call *vectorCall)

//go:noescape
func combine64(call *vectorCall)
