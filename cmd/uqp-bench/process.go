package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
)

// grace is how long uqp-presolve has, past its own time limit, to print what it proved.
const grace = 30 * time.Second

var errTimeLimit = errors.New("it ran past the time limit")

// timing is how long a process took, by the clock and on the processor.
type timing struct{ wall, processor time.Duration }

// execute runs a program on one thread, and returns its output.
func execute(ctx context.Context, limit time.Duration, folder, program string, args ...string) ([]byte, timing, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = folder, &stdout, &stderr, time.Second
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1")
	began := time.Now()
	err := cmd.Run()
	took := timing{wall: time.Since(began)}
	if state := cmd.ProcessState; state != nil {
		took.processor = state.UserTime() + state.SystemTime()
	}
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case err != nil && limited.Err() != nil:
		err = errTimeLimit
	case err != nil:
		err = fmt.Errorf("%s: %w: %.300s", filepath.Base(program), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return stdout.Bytes(), took, err
}

// answer is what the tables need of the JSON of uqp-presolve.
type answer struct {
	Status               uqp.Status
	Variables, Remaining int
	Nodes                int64
	Objective            float64
	Fixations            map[string]int
	Root                 struct {
		Bound     float64
		Objective *float64
		Columns   int
	}
	Reading format.Options

	took, processor time.Duration
}

// ours runs uqp-presolve on an instance. Later flags override earlier ones.
func (b *bench) ours(ctx context.Context, command []string, in instance, flags ...string) (a answer, err error) {
	args := slices.Concat(command, in.arguments(), []string{"--json", "--threads", "1", "--time-limit", b.limit.String()}, b.extra, flags)
	output, took, err := execute(ctx, b.limit+grace, "", b.binary, args...)
	a.took, a.processor = took.wall, took.processor
	if err == nil {
		err = json.Unmarshal(output, &a)
	}
	return a, err
}
