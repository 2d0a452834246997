// Command uqp-bench prints the Markdown tables of the docs from a folder of
// instances. It runs uqp-presolve and any other solvers as processes, one at a
// time and on one thread each, and checks their optima against each other.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "uqp-bench:", err)
		os.Exit(1)
	}
}

// bench is what all tables start from.
type bench struct {
	binary string
	on     []string
	limit  time.Duration

	instances []instance
	extra     []string // flags for uqp-presolve
	out, log  io.Writer
	faults    []error
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	b := &bench{out: stdout, log: stderr}
	root := &cobra.Command{
		Use:   "uqp-bench",
		Short: "Print benchmark tables in Markdown",
		Long: "FOLDER holds model files, or an index.tsv with the column file and any of format, family,\n" +
			"optimum and TOOL_left, the variables that another tool leaves. Flags after -- go to uqp-presolve.",
		SilenceErrors: true, SilenceUsage: true,
	}
	flags := root.PersistentFlags()
	flags.StringVar(&b.binary, "binary", "uqp-presolve", "the `program` to measure")
	flags.StringSliceVar(&b.on, "on", nil, "only these instances and families, by `name`")
	flags.DurationVar(&b.limit, "limit", time.Minute, "the time limit of each run")
	root.AddCommand(presolveCommand(b), solveCommand(b), reachCommand(b), paperCommand(b))
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	return root.ExecuteContext(ctx)
}

// action prepares the bench for a table, and reports the faults that it met.
func (b *bench) action(table func(context.Context) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) (err error) {
		if at := cmd.ArgsLenAtDash(); at >= 0 {
			args, b.extra = args[:at], args[at:]
		}
		if len(args) != 1 {
			return errors.New("give one folder of instances")
		} else if b.limit <= 0 {
			return errors.New("--limit must be positive")
		}
		if b.binary, err = locate(b.binary); err != nil {
			return fmt.Errorf("--binary: %w", err)
		}
		if b.instances, err = findInstances(args[0], b.on); err != nil {
			return err
		}
		err = table(cmd.Context())
		return errors.Join(append(b.faults, err)...)
	}
}

// locate returns the absolute path of a program, since peers run in a scratch folder.
func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

func (b *bench) row(cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(b.out, "| %s ", strings.ReplaceAll(cell, "|", `\|`))
	}
	fmt.Fprintln(b.out, "|")
}

// heading opens a table whose columns after the first hold numbers.
func (b *bench) heading(titles ...string) {
	b.row(titles...)
	fmt.Fprintf(b.out, "|---|%s\n", strings.Repeat("--:|", len(titles)-1))
}

func seconds(d time.Duration) string {
	switch s := d.Seconds(); {
	case s < 0.1:
		return fmt.Sprintf("%.3f", s)
	case s < 10:
		return fmt.Sprintf("%.2f", s)
	default:
		return fmt.Sprintf("%.1f", s)
	}
}
