//go:build unix

package main

import (
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A pipe that nobody reads holds the program in the middle of its outputs, with the backup of the log hidden.
func TestASignalLeavesNoHiddenFile(t *testing.T) {
	for _, sent := range []syscall.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGTERM} {
		if signal.Ignored(sent) {
			continue // as under nohup, which the program would inherit
		}
		folder := t.TempDir()
		log, pipe := filepath.Join(folder, "model.log"), filepath.Join(folder, "pipe")
		require.NoError(t, os.WriteFile(log, nil, 0o600))
		require.NoError(t, syscall.Mkfifo(pipe, 0o600))
		hidden := func() []string {
			paths, _ := filepath.Glob(filepath.Join(folder, ".*"))
			return paths
		}
		run := exec.CommandContext(t.Context(), "uqp-presolve", "../../testdata/model.txt", "--log", log, "--cnf", pipe)
		require.NoError(t, run.Start())
		require.Eventually(t, func() bool {
			info, err := os.Stat(log)
			return err == nil && info.Size() > 0 && len(hidden()) > 0
		}, time.Minute, time.Millisecond)
		go func() {
			for run.Process.Signal(sent) == nil {
				time.Sleep(10 * time.Millisecond)
			}
		}()
		require.Error(t, run.Wait())
		require.Equal(t, exitSignalled+int(sent), run.ProcessState.ExitCode())
		require.Empty(t, hidden())
	}
}

func TestAProofOutlivesASignal(t *testing.T) {
	signals := map[string]syscall.Signal{"": syscall.SIGKILL, ".zst": syscall.SIGKILL, ".gz": syscall.SIGKILL, ".xz": syscall.SIGKILL, ".a": syscall.SIGTERM, ".b": syscall.SIGINT}
	for ending, sent := range signals {
		folder := t.TempDir()
		in := func(name string) string { return filepath.Join(folder, name) }
		program := func(args ...string) *exec.Cmd { return exec.CommandContext(t.Context(), "uqp-presolve", args...) }
		require.NoError(t, program("generate", "maxcut", "--size", "150", "-o", in("graph.lp")).Run())
		run := program("solve", in("graph.lp"), "--effort", "none", "--threads", "1", "--checkpoint", in("saved"), "--checkpoint-every", "20ms", "--proof", in("first"+ending))
		require.NoError(t, run.Start())
		require.Eventually(t, func() bool {
			info, err := os.Stat(in("first" + ending))
			return err == nil && info.Size() > 20_000 && !absent(in("saved"))
		}, time.Minute, time.Millisecond)
		require.NoError(t, run.Process.Signal(sent))
		require.Equal(t, sent == syscall.SIGKILL, run.Wait() != nil && !run.ProcessState.Exited())
		require.NoError(t, program("solve", in("graph.lp"), "--resume", in("saved"), "--time-limit", "50ms", "--proof", in("second")).Run())
		verdict, err := program("verify", in("graph.lp"), in("first"+ending), in("second")).CombinedOutput()
		require.NoError(t, err, "%s", verdict)
		require.Contains(t, string(verdict), "between the bound")
	}
}

func TestAnEchoIsNoSecondSignal(t *testing.T) {
	signals := make(chan os.Signal, 2)
	signals <- syscall.SIGTERM
	signals <- syscall.SIGHUP
	require.Equal(t, syscall.SIGHUP, nextSignal(signals, syscall.SIGTERM))
}
