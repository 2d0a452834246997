package memory

import "unsafe"

// hugePage is the size of the large pages that most systems offer.
const hugePage = 2 << 20

// Scattered makes a slice that will be read in no order. Where it is large and
// the system allows, it lies on huge pages: with small ones, nearly every access
// to tens of megabytes would first have to look up its address.
func Scattered[T any](length int) []T {
	items := make([]T, length)
	if length == 0 {
		return items
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), uintptr(length)*unsafe.Sizeof(items[0]))
	if len(bytes) >= 2*hugePage {
		bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
		useHugePages(bytes[:len(bytes)/hugePage*hugePage])
	}
	return items
}
