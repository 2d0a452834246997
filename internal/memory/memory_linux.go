package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func rooms(h heap) []Room {
	root := os.DirFS("/")
	var found []Room
	for _, r := range []struct {
		resource    int
		usage, name string
	}{
		{unix.RLIMIT_AS, "VmSize", "the limit on address space (ulimit -v)"},
		{unix.RLIMIT_DATA, "VmData", "the limit on data (ulimit -d)"},
	} {
		var limit unix.Rlimit
		if unix.Getrlimit(r.resource, &limit) == nil {
			mapped := kilobytes(root, "proc/self/status", r.usage)
			found = append(found, under(limit.Cur, max(h.used, mapped-h.idle), r.name))
		}
	}
	total := kilobytes(root, "proc/meminfo", "MemTotal") + kilobytes(root, "proc/meminfo", "SwapTotal")
	if total > 0 {
		found = append(found, under(uint64(total), h.used, machineLimit))
	}
	for _, limit := range groupLimits(root) {
		found = append(found, under(limit, h.used, "the memory limit of this container or job"))
	}
	return found
}

// kilobytes returns, in bytes, the value on a line such as "VmSize: 120 kB", or 0.
func kilobytes(root fs.FS, file, key string) int64 {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if len(words) > 1 && words[0] == key+":" {
			value, _ := strconv.ParseInt(words[1], 10, 64)
			return value << 10
		}
	}
	return 0
}

// groupLimits returns the limits of the process's control group and of those
// above it, in both versions of the interface. Inside a container only the top
// of that path may be mounted, and it holds the container's limit.
func groupLimits(root fs.FS) []uint64 {
	var limits []uint64
	text, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(text)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			value, _ := fs.ReadFile(root, path.Join(mount, group, file))
			limit, err := strconv.ParseUint(strings.TrimSpace(string(value)), 10, 64)
			if err == nil {
				limits = append(limits, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return limits
}
