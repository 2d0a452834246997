// Package memory tells how much more memory this process may take.
//
// Go cannot recover from a failed allocation, and a process past the limit of
// its control group is killed, so work that is too large must be refused first.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// Room is what is left under one limit.
type Room struct {
	Bytes int64
	// Limit names the limit, in words that can follow "under".
	Limit string
}

// Available returns the room under the tightest limit that the system tells.
// Heap that the process holds but does not use counts as room.
func Available() Room {
	least := Room{math.MaxInt64, "no limit"}
	for _, room := range rooms(readHeap()) {
		if room.Bytes < least.Bytes {
			least = Room{max(0, room.Bytes), room.Limit}
		}
	}
	return least
}

// claims keeps two goroutines from counting on the same room.
var claims sync.Mutex

// Claim calls allocate, unless its bytes are over half of the room that is left.
func Claim(bytes int64, allocate func()) error {
	const trifle = 4 << 20 // not worth asking the system
	if bytes <= trifle {
		allocate()
		return nil
	}
	claims.Lock()
	defer claims.Unlock()
	if room := Available(); bytes > min(room.Bytes, math.MaxInt)/2 {
		return fmt.Errorf("%s are over half of the %s that are left under %s", Size(bytes), Size(room.Bytes), room.Limit)
	}
	allocate()
	return nil
}

// RestrainCollector makes the collector work harder as the heap nears the room
// that is left, unless a limit is set already. The rest of the room is for the
// gaps between large allocations, and for what grows during a collection.
func RestrainCollector() {
	const share = 0.6
	if debug.SetMemoryLimit(-1) == math.MaxInt64 {
		debug.SetMemoryLimit(readHeap().used + int64(share*float64(Available().Bytes)))
	}
}

// heap is the runtime's account of its memory, in bytes.
type heap struct {
	used int64
	idle int64 // mapped, and free to be used again
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	idle := int64(samples[1].Value.Uint64() + samples[2].Value.Uint64())
	return heap{used: int64(samples[0].Value.Uint64()) - idle, idle: idle}
}

// under returns the room under a limit, which may be the system's word for none.
func under(limit uint64, used int64, name string) Room {
	return Room{int64(min(limit, math.MaxInt64/2)) - used, name}
}

const machineLimit = "this machine's memory"

// Size prints a number of bytes as "640 MB" or "3.2 GB".
func Size(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%d MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
