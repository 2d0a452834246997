package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, _   uint32
	_, _        uint64
	commitLimit uint64 // physical memory and the page file
	_, _, _, _  uint64
}

func rooms(h heap) []Room {
	var found []Room
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	ok, _, _ := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status)))
	if ok != 0 {
		found = append(found, under(status.commitLimit, h.used, machineLimit))
	}
	return found
}
