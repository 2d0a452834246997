//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/testkit"
)

type answer struct {
	Status     string
	Objective  json.Number
	Checkpoint struct {
		Nodes     int
		OpenNodes int `json:"open_nodes"`
	}
}

func answerOf(t *testing.T, args ...string) (a answer) {
	var out, messages bytes.Buffer
	require.Equal(t, exitDone, run(t.Context(), append(args, "--json"), nil, &out, &messages), messages.String())
	require.NoError(t, json.Unmarshal(out.Bytes(), &a))
	return a
}

// signalled runs the program, and sends it a signal some time after it has written the checkpoint, unless it ends first.
func signalled(t *testing.T, args []string, checkpoint string, sent syscall.Signal, delay time.Duration) {
	old, _ := os.Stat(checkpoint)
	process := exec.CommandContext(t.Context(), "uqp-presolve", args...)
	require.NoError(t, process.Start())
	require.Eventually(t, func() bool {
		now, err := os.Stat(checkpoint)
		return err == nil && (old == nil || !now.ModTime().Equal(old.ModTime()) || !os.SameFile(now, old))
	}, time.Minute, time.Millisecond)
	time.Sleep(delay)
	_ = process.Process.Signal(sent)
	_ = process.Wait()
}

func TestKilledAndResumedEndsAtTheOptimum(t *testing.T) {
	const kills = 5
	for seed, family := range []string{"maxcut", "k-cluster", "qubo", "bisection", "knapsack", "qcqp"} {
		t.Run(family, func(t *testing.T) {
			rng, folder := testkit.Rand(seed), t.TempDir()
			path, checkpoint := filepath.Join(folder, "model.lp"), filepath.Join(folder, "run.checkpoint")
			generate := []string{"generate", family, "--size", "18", "--density", "0.7", "--seed", fmt.Sprint(seed), "-o", path}
			require.Equal(t, exitDone, run(t.Context(), generate, nil, new(bytes.Buffer), new(bytes.Buffer)))
			args := []string{"solve", path, "--effort", "none", "--method", "clef", "--threads", "2", "--checkpoint", checkpoint, "--checkpoint-every", "1ms"}
			for kill := range kills {
				signalled(t, args, checkpoint, syscall.SIGKILL, time.Duration(rng.IntN(10_000))*time.Microsecond)
				t.Logf("after kill %d: %+v", kill+1, answerOf(t, "merge", path, checkpoint))
				if kill == 0 {
					args = append(args, "--resume", checkpoint)
				}
			}
			m, _, err := format.ReadFile(path, format.Options{})
			require.NoError(t, err)
			optimum, _ := testkit.Optima(m)
			final := answerOf(t, args...)
			require.Equal(t, []string{"optimal", decimal(m.Scale.Value(optimum))}, []string{final.Status, final.Objective.String()})
		})
	}
}

// The first checkpoint has the root alone and the next is an hour away, so only the signal can have written another.
func TestSIGTERMWritesTheCheckpoint(t *testing.T) {
	folder := t.TempDir()
	path, checkpoint := filepath.Join(folder, "model.mc"), filepath.Join(folder, "run.checkpoint")
	require.Equal(t, exitDone, run(t.Context(), []string{"generate", "maxcut", "--size", "100", "-o", path}, nil, new(bytes.Buffer), new(bytes.Buffer)))
	args := []string{"solve", path, "--effort", "none", "--method", "qcr", "--threads", "1", "--checkpoint", checkpoint, "--checkpoint-every", "1h"}
	signalled(t, args, checkpoint, syscall.SIGTERM, 0)
	text, err := os.ReadFile(checkpoint)
	require.NoError(t, err)
	require.Regexp(t, `"point":"[01]{100}","bound":"`, string(text)) // which only the end of a run works out
	require.Positive(t, answerOf(t, "merge", path, checkpoint).Checkpoint.OpenNodes)
}
