package memory

import (
	"math"
	"os"
	"runtime/debug"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestGroupLimits(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	require.Equal(t, []uint64{5000}, groupLimits(fstest.MapFS{
		"proc/self/cgroup":                  file("0::/job/step\n"),
		"sys/fs/cgroup/job/step/memory.max": file("max\n"),
		"sys/fs/cgroup/job/memory.max":      file("5000\n"),
	}))
	require.Equal(t, []uint64{7000}, groupLimits(fstest.MapFS{
		"proc/self/cgroup":                           file("3:cpu:/other\n2:memory:/not/mounted\n"),
		"sys/fs/cgroup/memory/memory.limit_in_bytes": file("7000\n"),
	}))
	require.Empty(t, groupLimits(fstest.MapFS{}))
}

func TestAddressSpaceCounts(t *testing.T) {
	const spare = 200 << 20
	var old unix.Rlimit
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_AS, &old))
	mapped := kilobytes(os.DirFS("/"), "proc/self/status", "VmSize")
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: uint64(mapped + spare), Max: old.Max}))
	room := Available()
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &old))
	require.Contains(t, room.Limit, "ulimit -v")
	require.InEpsilon(t, spare, room.Bytes, 0.5)
}

func TestRestrainCollector(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	RestrainCollector()
	require.InEpsilon(t, 0.6*float64(Available().Bytes), debug.SetMemoryLimit(-1), 0.2)
	const chosen = 1 << 40
	debug.SetMemoryLimit(chosen)
	RestrainCollector()
	require.EqualValues(t, chosen, debug.SetMemoryLimit(-1))
}
