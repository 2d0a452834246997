//go:build !amd64 && !arm64

package dense

// Best returns the widest instruction set that this processor runs.
func Best() Kernels { return Portable }

func (Kernels) rowKernels(int) *rowKernels { return nil }
