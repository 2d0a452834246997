// Package method is the table of methods, and the rules of the race between them.
// Each method is a package below this one, and says itself how well it fits a problem.
package method

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/method/anneal"
	"uqp-presolve.example/uqp/internal/method/assignment"
	"uqp-presolve.example/uqp/internal/method/blocks"
	"uqp-presolve.example/uqp/internal/method/clef"
	"uqp-presolve.example/uqp/internal/method/consistency"
	"uqp-presolve.example/uqp/internal/method/cp"
	"uqp-presolve.example/uqp/internal/method/cycle"
	"uqp-presolve.example/uqp/internal/method/edgeclique"
	"uqp-presolve.example/uqp/internal/method/enumerate"
	"uqp-presolve.example/uqp/internal/method/gates"
	"uqp-presolve.example/uqp/internal/method/knapsack"
	"uqp-presolve.example/uqp/internal/method/learn"
	"uqp-presolve.example/uqp/internal/method/milp"
	"uqp-presolve.example/uqp/internal/method/parity"
	"uqp-presolve.example/uqp/internal/method/partition"
	"uqp-presolve.example/uqp/internal/method/qcr"
	"uqp-presolve.example/uqp/internal/method/quick"
	"uqp-presolve.example/uqp/internal/method/sdp"
	"uqp-presolve.example/uqp/internal/method/stable"
	"uqp-presolve.example/uqp/internal/method/sweep"
)

// Auto is the name that asks for every method that fits.
const Auto = "auto"

// Row describes a method.
type Row struct {
	Name string
	Kind bound.Kind
	// Unlisted keeps users from asking for it.
	Unlisted bool
	// Forecasts says that it knows about how much work will end the search.
	// It sets its own delay by [bound.Result.Wait], and then has every turn.
	Forecasts bool
	// Reports says that it calls its sink all through a node, so that a long turn keeps no heuristic waiting.
	Reports bool
	// Parallel says that it never branches, but that all workers may run it at once.
	Parallel bool
	// SavesWarm says that its warm states go into a checkpoint.
	SavesWarm bool
	// ReadsPenalties says that it finds in the products the conflicts that rows would state.
	ReadsPenalties bool
	// Proves says that it gives evidence. The others sit out where a proof is written.
	Proves bool

	build builder
	fit   fitter // nil if it runs only when asked for
}

// table returns the methods. The first that is special ends the choice, so those that race beside
// it stand before it. A backup is the first method of its kind, and of two that are due the first goes first.
func table() []Row {
	depthFirst := withoutProof(firstOf(relaxation(edgeclique.New), relaxation(cp.New)))
	return []Row{
		{Name: "quick", Kind: bound.FirstBound, build: infallible(quick.New), fit: quick.Fit, Unlisted: true},
		{Name: "sweep", Kind: bound.OtherKind, build: firstOf(engine(sweep.NewHigher), engine(sweep.New)), fit: sweep.Fit, Forecasts: true, Proves: true},
		{Name: "parity", Kind: bound.OtherKind, build: firstOf(engine(parity.New), depthFirst), fit: parity.Fit, Forecasts: true, Proves: true},
		{Name: "enumerate", Kind: bound.OtherKind, build: firstOf(engine(enumerate.New), depthFirst), fit: enumerate.Fit, Forecasts: true, Proves: true},
		{Name: "gates", Kind: bound.OtherKind, build: firstOf(engine(gates.New), engine(learn.New)), fit: gates.Fit, Reports: true},
		{Name: "anneal", Kind: bound.OtherKind, build: infallible(anneal.New), fit: anneal.Fit, Unlisted: true, Parallel: true, Proves: true},
		{Name: "milp", Kind: bound.OtherKind, build: infallible(milp.New), fit: milp.Fit},
		{Name: "learn", Kind: bound.OtherKind, build: engine(learn.NewEngine), fit: learn.Fit, Reports: true, Proves: true},
		{Name: "stable", Kind: bound.OtherKind, build: firstOf(relaxation(stable.New), depthFirst), fit: stable.Fit, ReadsPenalties: true},
		{Name: "sdp", Kind: bound.Semidefinite, build: firstOf(relaxation(sdp.New), engine(sdp.NewLarge)), fit: sdp.Fit, Reports: true, SavesWarm: true, Proves: true},
		{Name: "cp", Kind: bound.Enumeration, build: depthFirst, fit: bestOf(cp.Fit, edgeclique.Fit)},
		{
			Name: "assignment", Kind: bound.OtherKind,
			build:  firstOf(relaxation(assignment.New), engine(partition.New), relaxation(consistency.New)),
			fit:    bestOf(assignment.Fit, partition.Fit, consistency.Fit),
			Proves: true,
		},
		{Name: "blocks", Kind: bound.OtherKind, build: firstOf(relaxation(blocks.New), depthFirst), fit: blocks.Fit},
		{Name: "knapsack", Kind: bound.OtherKind, build: relaxation(knapsack.New), fit: knapsack.Fit, Proves: true},
		{Name: "rlt", Kind: bound.LinearProgram, build: linear(clef.RLT), fit: clef.FitRLT},
		{Name: "cycle", Kind: bound.LinearProgram, build: infallible(cycle.New), fit: cycle.Fit, Proves: true},
		{Name: "clef", Kind: bound.LinearProgram, build: linear(clef.CLEF)},
		{Name: "clef++", Kind: bound.LinearProgram, build: linear(clef.CLEFPlus)},
		{Name: "clef-cycles", Kind: bound.LinearProgram, build: linear(clef.CLEFCycles)},
		{Name: "qcr", Kind: bound.OtherKind, build: relaxation(qcr.New)},
	}
}

// Names returns what users may ask for: [Auto], and then the methods in alphabetical order.
func Names() []string {
	var names []string
	for _, row := range table() {
		if !row.Unlisted {
			names = append(names, row.Name)
		}
	}
	slices.Sort(names)
	return slices.Insert(names, 0, Auto)
}

// ProvingNames returns those of [Names] that may be asked for with a proof.
func ProvingNames() []string {
	return slices.DeleteFunc(Names(), func(name string) bool {
		row, isNamed := Named(name)
		return isNamed && !row.Proves
	})
}

// rowsFor returns the methods that may work on p.
func rowsFor(p *bound.Problem) []Row {
	return slices.DeleteFunc(table(), func(row Row) bool { return p.Proves && !row.Proves })
}

// Named returns the row of a method, and whether there is one.
func Named(name string) (Row, bool) {
	for _, row := range table() {
		if row.Name == name {
			return row, true
		}
	}
	return Row{}, false
}

// Build makes the relaxation of one worker. It fails where the method does not apply.
func (r Row) Build(p *bound.Problem) (bound.Relaxation, error) { return r.build(p) }

type (
	builder func(*bound.Problem) (bound.Relaxation, error)
	fitter  func(*bound.Problem) bound.Fit
)

func relaxation[R bound.Relaxation](create func(*bound.Problem) (R, error)) builder {
	return func(p *bound.Problem) (bound.Relaxation, error) { return create(p) }
}

func infallible[R bound.Relaxation](create func(*bound.Problem) R) builder {
	return func(p *bound.Problem) (bound.Relaxation, error) { return create(p), nil }
}

func engine[E bound.Engine](create func(*bound.Problem) (E, error)) builder {
	return func(p *bound.Problem) (bound.Relaxation, error) {
		e, err := create(p)
		return bound.FromEngine(e), err
	}
}

func linear(form clef.Form) builder {
	return infallible(func(p *bound.Problem) *clef.LP { return clef.New(p, form) })
}

// withoutProof marks a builder that gives no evidence, in a row whose others do.
func withoutProof(build builder) builder {
	return func(p *bound.Problem) (bound.Relaxation, error) {
		if p.Proves {
			return nil, errors.New("the method gives no proof for the structure of a component: use auto")
		}
		return build(p)
	}
}

// firstOf uses the first of the builders that applies. If none does, the error is that of the last.
func firstOf(builders ...builder) builder {
	return func(p *bound.Problem) (built bound.Relaxation, err error) {
		for _, build := range builders {
			if built, err = build(p); err == nil {
				break
			}
		}
		return built, err
	}
}

// bestOf gives the first of the fits with the highest role.
func bestOf(fitters ...fitter) fitter {
	return func(p *bound.Problem) (best bound.Fit) {
		for k := 0; k < len(fitters) && best.Role < bound.Special; k++ {
			if fit := fitters[k](p); fit.Role > best.Role {
				best = fit
			}
		}
		return best
	}
}
