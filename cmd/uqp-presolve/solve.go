package main

import (
	"io"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/format"
)

type solveFlags struct {
	runFlags
	method      bnb.Method
	branch      bnb.Branch
	output      string
	gap, gapAbs float64
}

func solveCommand() *cobra.Command {
	f := solveFlags{method: bnb.Auto, branch: bnb.AutoBranch}
	cmd := &cobra.Command{
		Use:     "solve MODEL",
		Short:   "Presolve, then solve by branch-and-bound",
		Example: "  uqp-presolve solve model.txt\n  uqp-presolve solve graph.mc --time-limit 1m -o best.sol",
		Args:    arguments("MODEL"),
		PreRunE: func(*cobra.Command, []string) error { return f.validate() },
		RunE:    action(f.run),
	}
	f.add(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the best point to `FILE`")
	cmd.Flags().Float64Var(&f.gap, "gap", 0, "stop once the bound is within this `share` of the best value, such as 0.01")
	cmd.Flags().Float64Var(&f.gapAbs, "gap-abs", 0, "stop once the bound is within this `amount` of the best value")
	addChoice(cmd, &f.method, "method", "the bound of the tree", bnb.Methods()...)
	addChoice(cmd, &f.branch, "branch", "the branching rule of the linear methods", bnb.Branches()...)
	return cmd
}

func (f *solveFlags) validate() error {
	if err := f.runFlags.validate(); err != nil {
		return err
	}
	return f.with(f.options).Validate()
}

func (f *solveFlags) with(o uqp.Options) uqp.SolveOptions {
	return uqp.SolveOptions{Options: o, Method: f.method, Branch: f.branch, Gap: f.gap, GapAbs: f.gapAbs}
}

// solved is all that a solve has to report.
type solved struct {
	*input
	*uqp.Result
	took time.Duration
}

func (f *solveFlags) run(cmd *cobra.Command, args []string) error {
	ctx, cancel := f.limited(cmd)
	defer cancel()
	j, err := f.begin(cmd, args[0], f.output)
	if err != nil {
		return err
	}
	defer j.end()
	s, began := &solved{input: j.input}, time.Now()
	err = j.logged(func(o uqp.Options) (err error) {
		options := f.with(o)
		if j.progress != nil {
			options.SearchProgress = func(now uqp.Snapshot) {
				j.progress.show("%s  %s nodes  %s", duration(now.Elapsed), count(int(now.Nodes)), standing(now.Objective, now.Bound))
			}
		}
		s.Result, err = uqp.Solve(ctx, j.Model, options)
		return err
	})
	if s.took = time.Since(began); err != nil {
		return err
	}
	if s.Best != nil {
		err = j.write(f.output, func(w io.Writer) error { return format.WriteSolution(w, j.Model, s.Best.Point) })
	} else if f.output != "" {
		warn(cmd, []string{f.output + " is not written, since no feasible point is known"})
	}
	if err != nil {
		return err
	}
	if err := j.writeReport(s.page); err != nil {
		return err
	}
	if err := j.outputs.Commit(); err != nil {
		return err
	}
	return f.print(cmd, s)
}
