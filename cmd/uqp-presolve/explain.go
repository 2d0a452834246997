package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/internal/output/explain"
)

type explainFlags struct {
	outputFlags
	query explain.Query
}

func explainCommand() *cobra.Command {
	f := explainFlags{query: explain.Query{Earlier: explain.NoEarlier}}
	cmd := &cobra.Command{
		Use:     "explain LOG VARIABLE",
		Short:   "Print the steps behind the fate of a variable",
		Long:    "Prints the chain of steps that removed a variable, or the fixations of one that is left.\nLOG may be - or compressed.",
		Example: "  uqp-presolve model.txt --log model.log && uqp-presolve explain model.log x3",
		Args:    logAndVariable,
		PreRunE: func(*cobra.Command, []string) error { return f.validate() },
		RunE:    action(f.run),
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&f.query.Rules, "rule", nil, "show only the steps of these `rules`")
	flags.IntSliceVar(&f.query.Rounds, "round", nil, "show only the steps of these `rounds`")
	flags.IntSliceVar(&f.query.Sizes, "size", nil, "show only the fixations of these `sizes`")
	flags.IntVar(&f.query.Limit, "limit", explain.DefaultLimit, "show the `N` nearest steps, or all for 0")
	addChoice(cmd, &f.query.Earlier, "earlier", "add earlier substitutions", explain.NoEarlier, explain.Merged, explain.All)
	return cmd
}

func (f *explainFlags) validate() error {
	if slices.Min(slices.Concat(f.query.Rounds, f.query.Sizes, []int{f.query.Limit})) < 0 {
		return errors.New("--round, --size and --limit cannot be negative")
	}
	return uqp.Options{Only: f.query.Rules}.Validate()
}

// explained is all that an explanation has to report.
type explained struct {
	explain.Explanation
	earlier explain.Earlier
}

func (f *explainFlags) run(cmd *cobra.Command, args []string) error {
	var e result
	err := withUnzipped(cmd, args[0], func(r io.Reader, name string) error {
		log, err := explain.Read(r, name)
		if err != nil {
			return err
		}
		v, err := log.Find(args[1])
		if err == nil {
			e = &explained{log.Explain(v, f.query), f.query.Earlier}
		} else if integer := explainBits(log, args[1], f.query); len(integer.bits) > 0 {
			e = integer
		} else {
			return fmt.Errorf("%s: %w", name, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return f.print(cmd, e)
}

func (e *explained) details(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	substituted := false
	for k, l := range e.Lines {
		if k == 0 {
			fmt.Fprintln(table, "step\tround\trule")
		}
		mark, includes := " ", ""
		if l.Substituted {
			mark, substituted = "*", true
		}
		if l.Includes != "" {
			includes = "  [includes " + l.Includes + "]"
		}
		fmt.Fprintf(table, "%d%s\t%d\t%s\t%s%s\n", l.Step, mark, l.Round, explain.Quote(l.Rule), printable(l.Text), printable(includes))
	}
	table.Flush()
	if len(e.Lines) > 0 {
		fmt.Fprintln(w)
	} else if e.Filtered == 0 {
		fmt.Fprintln(w, "No fixation of the log mentions it.")
	}
	if substituted && e.earlier == explain.All {
		fmt.Fprintln(w, "* reads the model after the earlier substitutions.")
	} else if substituted {
		fmt.Fprintln(w, "* reads the model after the earlier substitutions; --earlier merged or --earlier all adds them.")
	}
	if e.Filtered > 0 {
		fmt.Fprintf(w, "The filters hide %s.\n", counted(e.Filtered, "step"))
	}
	if e.Omitted > 0 {
		fmt.Fprintf(w, "--limit 0 adds %s.\n", counted(e.Omitted, "further step"))
	}
}

func (e *explained) verdict() string {
	if e.Kind == explain.Eliminated {
		return e.Summary + "; postsolve gives it its best value"
	}
	return e.Summary
}

func (e *explained) json(o *object) {
	o.set("variable", e.Variable)
	o.set("fate", e.Kind)
	o.set("summary", e.Summary)
	o.set("steps", e.Lines)
	o.set("filtered", e.Filtered)
	o.set("omitted", e.Omitted)
}
