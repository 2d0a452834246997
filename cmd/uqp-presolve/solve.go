package main

import (
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
)

type solveFlags struct {
	runFlags
	methodFlags
	gapFlags
	checkpointFlags
	listFlags
	output    string
	proof     string
	nodeLimit int64
}

// methodFlags choose how a tree is searched.
type methodFlags struct {
	method bnb.Method
	branch bnb.Branch
}

func (f *methodFlags) add(cmd *cobra.Command) {
	f.method, f.branch = bnb.Auto, bnb.AutoBranch
	addChoice(cmd, &f.method, "method", "the bound of the tree", bnb.Methods()...)
	addChoice(cmd, &f.branch, "branch", "the branching rule of the linear methods", bnb.Branches()...)
}

// gapFlags say what is near enough to the optimum.
type gapFlags struct{ gap, gapAbs float64 }

func (f *gapFlags) add(cmd *cobra.Command, verb string) {
	cmd.Flags().Float64Var(&f.gap, "gap", 0, verb+" the bound is within this `share` of the best value, such as 0.01")
	cmd.Flags().Float64Var(&f.gapAbs, "gap-abs", 0, verb+" the bound is within this `amount` of the best value")
}

func solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:     "solve MODEL",
		Short:   "Presolve, then solve by branch-and-bound",
		Example: "  uqp-presolve solve model.txt\n  uqp-presolve solve graph.mc --time-limit 1m -o best.sol",
		Args:    arguments("MODEL"),
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			return errors.Join(f.listFlags.validate(cmd), f.validate())
		},
		RunE: action(f.run),
	}
	f.runFlags.add(cmd)
	f.methodFlags.add(cmd)
	f.gapFlags.add(cmd, "stop once")
	f.checkpointFlags.add(cmd)
	f.listFlags.add(cmd)
	cmd.Flags().StringVar(&f.proof, "proof", "", "write a log that covers the search too to `FILE`, for verify")
	cmd.Flags().Int64Var(&f.nodeLimit, "node-limit", 0, "stop after `N` nodes")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the best point, or all that are listed, to `FILE`")
	return cmd
}

func (f *solveFlags) validate() error {
	if err := f.runFlags.validate(); err != nil {
		return err
	}
	if err := f.checkpointFlags.validate(&f.runFlags); err != nil {
		return err
	}
	if f.lists() && f.checkpoint+f.resume != "" {
		return errors.New("--solutions and --all-optima cannot go with --checkpoint or --resume")
	}
	f.reading.EveryPoint = f.lists()
	options := f.with(f.options)
	if f.proof != "" {
		options.Proof = io.Discard
	}
	return options.Validate()
}

func (f *solveFlags) with(o uqp.Options) uqp.SolveOptions {
	return uqp.SolveOptions{Options: o, Method: f.method, Branch: f.branch, Gap: f.gap, GapAbs: f.gapAbs, NodeLimit: f.nodeLimit, Solutions: f.solutions, AllOptima: f.allOptima}
}

// solved is all that a solve has to report.
type solved struct {
	*input
	*uqp.Result
	took  time.Duration
	asked listFlags
}

func (f *solveFlags) run(cmd *cobra.Command, args []string) error {
	ctx, cancel := f.limited(cmd)
	defer cancel()
	j, resumed, err := f.beginOrResume(ctx, cmd, args[0])
	if err != nil {
		return withHandOff(err, args[0])
	}
	defer j.end()
	s, began := &solved{input: j.input, asked: f.listFlags}, time.Now()
	err = j.logged(func(o uqp.Options) (err error) {
		options := f.with(o)
		options.SearchProgress, options.Resume = j.progress.ofSearch(), resumed
		options.Save, options.SaveEvery = f.saver(cmd), time.Duration(f.every)
		solve := func(proof io.Writer) error {
			options.Proof = proof
			s.Result, err = uqp.Solve(ctx, j.Model, options)
			return err
		}
		if f.proof == "" {
			return solve(nil)
		}
		return j.outputs.Stream(f.proof, solve)
	})
	if s.took = time.Since(began); err != nil {
		return err
	}
	unsaved := f.save(s.Checkpoint) // the result is still worth having
	return errors.Join(unsaved, f.deliver(cmd, j, s))
}

// ofSearch returns what shows the progress of a search, or nil.
func (p *progressLine) ofSearch() func(uqp.Snapshot) {
	if p == nil {
		return nil
	}
	return func(now uqp.Snapshot) {
		p.show("%s  %s nodes  %s", duration(now.Elapsed), count(int(now.Nodes)), standing(now.Objective, now.Bound))
	}
}

func (f *solveFlags) deliver(cmd *cobra.Command, j *job, s *solved) error {
	if err := commit(j.outputs, s.pointsOutput(cmd, f.output), j.reportOutput(s.page)); err != nil {
		return err
	}
	return f.print(cmd, s)
}
