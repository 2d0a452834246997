package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/export"
)

type presolveFlags struct {
	runFlags
	export          uqp.ExportOptions
	output, to, cnf string
	warmStart       string
	relax, bits     bool
}

func presolveCommand() *cobra.Command {
	f := presolveFlags{warmStart: "mst"}
	cmd := &cobra.Command{
		Use:   "uqp-presolve MODEL",
		Short: "Presolve a quadratic 0-1 program",
		Long: "Finds the variables of a QUBO, Max-Cut, Ising or constrained quadratic 0-1 model that are\n" +
			"fixed or tied together, and writes a smaller model for any solver. MODEL may be - or compressed.",
		Example: "  uqp-presolve model.txt\n" +
			"  uqp-presolve model.txt -o reduced.lp && cbc reduced.lp solve solu reduced.sol\n" +
			"  uqp-presolve postsolve model.txt reduced.lp.map reduced.sol\n" +
			"  uqp-presolve solve graph.mc --time-limit 1m",
		Args:    modelArgument,
		PreRunE: func(*cobra.Command, []string) error { return f.validate() },
		RunE:    action(f.run),
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write the reduced model to `FILE`, its map to FILE.map and a warm start to FILE.mst")
	flags.BoolVar(&f.relax, "relax", false, "also solve the continuous relaxation of the form")
	flags.BoolVar(&f.bits, "bits", false, "write integer and continuous columns as bits wherever the whole model can be")
	flags.StringVar(&f.cnf, "cnf", "", "write the fixations to `FILE` as DIMACS")
	flags.Float64Var(&f.export.EquationWeight, "equation-weight", 0, "the `price` of an equation in the form compact")
	flags.Float64Var(&f.export.ColumnWeight, "column-weight", 0, "the `price` of a column in the form compact")
	addChoice(cmd, &f.export.Form, "as", "the form to write (default milp for .lp and .mps, polynomial for .pip, else quadratic)", uqp.Forms()...)
	addChoice(cmd, &f.warmStart, "warm-start", "the layout of FILE.mst", "mst", "highs", "cbc", "cplex", "scip", "none")
	addOutputFormat(cmd, &f.to)
	return cmd
}

func addOutputFormat(cmd *cobra.Command, to *string) {
	addChoice(cmd, to, "to", "the format to write (default by the extension, else lp)", format.Writable()...)
}

// outputFormat returns the format that a flag or else a file's name asks for.
func outputFormat(to, path string) (string, error) {
	name := cmp.Or(to, format.ByExtension(path), "lp")
	if !slices.Contains(format.Writable(), name) {
		return "", fmt.Errorf("%s: the format %s can be read but not written; choose another with --to", path, name)
	}
	return name, nil
}

func (f *presolveFlags) validate() error {
	if info, err := os.Stat(f.output); f.output == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return errors.New("-o needs a file, because the map is written beside it")
	}
	linear := export.MILP
	if f.options.Preset == uqp.PresetPaper {
		linear = export.Paper
		if !slices.Contains([]string{"", linear, export.Quadratic}, f.export.Form) {
			return fmt.Errorf("the preset paper writes the form %s, or quadratic for the model as its rules leave it, not %s", linear, f.export.Form)
		}
	}
	if f.export.Form == "" {
		f.export.Form = export.Quadratic
		if to := cmp.Or(f.to, format.ByExtension(f.output)); to == "lp" || to == "mps" || f.relax && f.output == "" {
			f.export.Form = linear
		} else if to == "pip" && f.options.Preset != uqp.PresetPaper {
			f.export.Form = export.Polynomial
		}
	}
	if f.relax && export.KeepsProducts(f.export.Form) {
		return errors.New("--relax needs a linear or convex form; choose one with --as")
	}
	var err error
	f.to, err = outputFormat(f.to, f.output)
	if err == nil && f.output != "" {
		err = export.CheckFormat(f.export.Form, f.to)
	}
	return errors.Join(err, f.export.Validate(), f.runFlags.validate())
}

// presolved is all that a presolve has to report.
type presolved struct {
	*input
	*uqp.Reduction
	took       time.Duration
	export     *uqp.Export
	relaxation *float64
	written    []string
	variables  int // those of the written file that the map keeps
}

func (f *presolveFlags) run(cmd *cobra.Command, args []string) error {
	ctx, cancel := f.limited(cmd)
	defer cancel()
	outputs := []string{f.cnf}
	if f.output != "" {
		outputs = append(outputs, f.output, f.output+".map", f.output+".mst")
	}
	f.reading.Carry = format.CarryNeeded
	j, err := f.begin(ctx, cmd, args[0], outputs...)
	if err != nil {
		return err
	}
	defer j.end()
	p, began := &presolved{input: j.input}, time.Now()
	p.Reduction, err = f.chooseColumns(ctx, j)
	if err == nil && (p.Reduction == nil || j.isRecorded()) {
		err = j.logged(func(o uqp.Options) (err error) {
			p.Reduction, err = uqp.Presolve(ctx, j.Model, o)
			return err
		})
	}
	if p.took = time.Since(began); err != nil {
		return err
	}
	if f.output != "" || f.relax {
		if err := f.reformulate(ctx, cmd, j, p); err != nil {
			return err
		}
	}
	if err := commit(j.outputs, output{f.cnf, p.WriteCNF}, j.reportOutput(p.page)); err != nil {
		return err
	}
	return f.print(cmd, p)
}

func (f *presolveFlags) reformulate(ctx context.Context, cmd *cobra.Command, j *job, p *presolved) (err error) {
	if p.export, err = p.Export(ctx, f.export); err != nil {
		return err
	}
	p.Best = p.export.Best
	if f.relax && p.Status != uqp.Infeasible {
		switch value, err := p.export.Relax(ctx); {
		case err == nil:
			p.relaxation = &value
		case errors.Is(err, uqp.ErrRelaxationInfeasible):
			p.Status = uqp.Infeasible
		case ctx.Err() == nil:
			return err
		case p.Status == uqp.Reduced:
			p.Status = uqp.Stopped
		}
	}
	if f.output == "" {
		return nil
	}
	var back *uqp.Map
	err = j.outputs.Write(f.output, func(w io.Writer) (err error) {
		back, err = p.export.Write(w, f.to)
		return err
	})
	if err != nil {
		return err
	}
	warn(cmd, back.Layout.Warnings...)
	p.written, p.variables = []string{f.output, f.output + ".map"}, len(back.Layout.Names)
	if err := j.outputs.Write(f.output+".map", back.Write); err != nil || len(back.Start())+len(back.StartCarried()) == 0 || f.warmStart == "none" {
		return err
	}
	if f.warmStart == "cbc" && back.Layout.Maximize {
		warn(cmd, "no warm start is written: CBC misjudges one in a file that maximizes; write .mps instead")
		return nil
	}
	p.written = append(p.written, f.output+".mst")
	style := map[string]format.StartStyle{"mst": format.StartMST, "highs": format.StartHiGHS, "cbc": format.StartCBC, "cplex": format.StartCPLEX, "scip": format.StartSCIP}[f.warmStart]
	return j.outputs.Write(f.output+".mst", func(w io.Writer) error {
		return format.WriteMixedStart(w, back.Layout, back.Start(), back.StartCarried(), style)
	})
}
