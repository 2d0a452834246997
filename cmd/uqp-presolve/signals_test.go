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

func TestAnEchoIsNoSecondSignal(t *testing.T) {
	signals := make(chan os.Signal, 2)
	signals <- syscall.SIGTERM
	signals <- syscall.SIGHUP
	require.Equal(t, syscall.SIGHUP, nextSignal(signals, syscall.SIGTERM))
}
