package memory

import "golang.org/x/sys/unix"

func rooms(h heap) []Room {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Room{under(total, h.used, machineLimit)}
}
