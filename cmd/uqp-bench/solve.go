package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
)

// absent fills a cell that does not apply.
const absent = "-"

func solveCommand(b *bench) *cobra.Command {
	var variants, specs []string
	cmd := &cobra.Command{
		Use:   "solve FOLDER [-- FLAGS]",
		Short: "Seconds and nodes to a proven optimum, beside other solvers",
		Long: "Prints the wall time of each process, with its nodes in brackets. The peers are biqbin and biqcrunch,\n" +
			"which need their file of parameters, and toulbar2, all for models without rows; and cbc, highs and\n" +
			"scip, which get the linear form without presolve. A peer without a program is looked up in PATH.",
		Example: "  uqp-bench solve testdata --also '--method clef' --peer cbc\n" +
			"  uqp-bench solve instances --on gka-d --peer biqbin=biqbin/biqbin,biqbin/params",
		RunE: b.action(func(ctx context.Context) error {
			solvers := []solver{b.variant("uqp-presolve", "")}
			for _, flags := range variants {
				solvers = append(solvers, b.variant("`"+flags+"`", flags))
			}
			for _, spec := range specs {
				p, err := newPeer(spec)
				if err != nil {
					return fmt.Errorf("--peer %s: %w", spec, err)
				}
				solvers = append(solvers, solver{p.title, func(ctx context.Context, t *trial) (outcome, error) { return p.solve(ctx, b.limit, t) }})
			}
			return b.solveTable(ctx, solvers)
		}),
	}
	cmd.Flags().StringArrayVar(&variants, "also", nil, "add a column for uqp-presolve with these `flags`")
	cmd.Flags().StringArrayVar(&specs, "peer", nil, "add a column for `NAME[=PROGRAM[,PARAMETERS]]`")
	return cmd
}

// solver is a column of the table. It returns errTimeLimit or errUnsuited where it has no outcome.
type solver struct {
	title string
	solve func(context.Context, *trial) (outcome, error)
}

// outcome is a proof of an optimum, in the user's units. That of an infeasible model is +Inf.
type outcome struct {
	optimum float64
	nodes   int64
	took    time.Duration
}

// trial is what the runs so far have shown about an instance.
type trial struct {
	instance
	variables int
	reading   format.Options
	source    string // of the optimum
}

func (b *bench) variant(title, flags string) solver {
	return solver{title, func(ctx context.Context, t *trial) (outcome, error) {
		a, err := b.ours(ctx, []string{"solve"}, t.instance, strings.Fields(flags)...)
		if err != nil {
			return outcome{}, err
		}
		if t.variables, t.reading = a.Variables, a.Reading; a.Status == uqp.Stopped || a.took > b.limit {
			return outcome{}, errTimeLimit
		} else if a.Status == uqp.Infeasible {
			a.Objective = math.Inf(1)
		}
		return outcome{a.Objective, a.Nodes, a.took}, nil
	}}
}

func (b *bench) solveTable(ctx context.Context, solvers []solver) error {
	titles := []string{"Instance", "Variables", "Optimum"}
	for _, s := range solvers {
		titles = append(titles, s.title)
	}
	b.heading(titles...)
	for _, in := range b.instances {
		t := &trial{instance: in, reading: format.Options{Format: in.format}, source: fromIndex}
		var cells []string
		for _, s := range solvers {
			o, err := s.solve(ctx, t)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			cells = append(cells, b.judge(t, s.title, o, err))
			fmt.Fprintf(b.log, "%s, %s: %s\n", in.name, s.title, cells[len(cells)-1])
		}
		b.row(append([]string{in.name, fmt.Sprint(t.variables), spell(t.optimum)}, cells...)...)
	}
	fmt.Fprintln(b.out, "\nSeconds to a proven optimum on one thread, with nodes in brackets.")
	return nil
}

// judge returns the cell of a run, and checks its optimum against the first one known.
func (b *bench) judge(t *trial, title string, o outcome, err error) string {
	switch {
	case errors.Is(err, errUnsuited):
		return absent
	case errors.Is(err, errTimeLimit):
		return fmt.Sprint("> ", b.limit.Seconds())
	case err != nil:
		b.faults = append(b.faults, fmt.Errorf("%s: %s failed: %w", t.name, title, err))
		return "failed"
	case t.optimum == nil:
		t.optimum, t.source = &o.optimum, title
	case t.source == fromIndex && agreeWithIndex(o.optimum, *t.optimum):
		t.optimum, t.source = &o.optimum, title // the others must match its fraction too
	case !agree(o.optimum, *t.optimum):
		b.faults = append(b.faults, fmt.Errorf("%s: %s finds %s, and %s has %s", t.name, title, spell(&o.optimum), t.source, spell(t.optimum)))
		return "differs: " + spell(&o.optimum)
	}
	return fmt.Sprintf("%s (%d)", seconds(o.took), o.nodes)
}

// agree allows for the digits that solvers print, and for their integrality tolerance.
func agree(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-6+1e-9*min(math.Abs(a), math.Abs(b))
}

const fromIndex = "the index"

// agreeWithIndex allows for published optima that were cut to whole numbers.
func agreeWithIndex(found, published float64) bool {
	return agree(found, published) || math.Trunc(found) == published
}

func spell(optimum *float64) string {
	if optimum == nil {
		return absent
	} else if math.IsInf(*optimum, 1) {
		return "infeasible"
	}
	return strconv.FormatFloat(*optimum, 'f', -1, 64)
}
