//go:build unix

package main

import (
	"syscall"
	"time"
)

// processorTime returns that of this process so far, or 0 if it is unknown.
func processorTime() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
