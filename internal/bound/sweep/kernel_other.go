//go:build !amd64

package sweep

func fastest[T entry]() kernel[T] { return portable[T] }

func entryTicks(int) float64 { return portableTicks }
