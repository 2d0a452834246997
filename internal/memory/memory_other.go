//go:build !linux && !darwin && !windows

package memory

func rooms(heap) []Room { return nil }
