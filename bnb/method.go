package bnb

import (
	"uqp-presolve.example/uqp/internal/ascent"
	"uqp-presolve.example/uqp/internal/cutlp"
	"uqp-presolve.example/uqp/internal/cyclelp"
	"uqp-presolve.example/uqp/internal/doll"
	"uqp-presolve.example/uqp/internal/qcrbound"
	"uqp-presolve.example/uqp/internal/relax"
)

// Method names the relaxation that bounds the nodes.
type Method string

// The methods.
const (
	Auto       Method = "auto"       // chooses for each component
	CLEF       Method = "clef"       // the cliques-edges linearization
	CLEFPlus   Method = "clef++"     // CLEF with cuts from the fixations, and odd cycles
	Cycle      Method = "cycle"      // the linear program over edges, with odd-cycle cuts
	QCR        Method = "qcr"        // the continuous relaxation of the convex reformulation
	RLT        Method = "rlt"        // the LP with the products of rows and variables
	Assignment Method = "assignment" // dual ascent, for permutations
	CP         Method = "cp"         // constraint search with Russian-doll bounds
)

// Branch names the rule by which the linear methods pick a variable.
type Branch string

// The branching rules.
const (
	AutoBranch Branch = "auto"
	Delta      Branch = "delta"      // the worst violation of a flip condition
	Fractional Branch = "fractional" // the value nearest to one half
)

// Branches returns every branching rule.
func Branches() []Branch { return []Branch{AutoBranch, Delta, Fractional} }

// builder makes the relaxation of one worker. It fails where the method does not apply.
type builder func() (relax.Relaxation, error)

// recipe is a row of the table of methods.
type recipe struct {
	method Method
	build  func(p *relax.Problem, branch Branch) (relax.Relaxation, error)
}

func recipes() []recipe {
	return []recipe{
		{Cycle, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return cyclelp.New(p), nil }},
		{CLEF, linear(cutlp.CLEF)},
		{CLEFPlus, linear(cutlp.CLEFPlus)},
		{RLT, linear(cutlp.RLT)},
		{Assignment, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return ascent.New(p) }},
		{CP, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return doll.New(p) }},
		{QCR, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return qcrbound.New(p) }},
	}
}

func linear(form cutlp.Form) func(*relax.Problem, Branch) (relax.Relaxation, error) {
	rules := map[Branch]cutlp.Rule{AutoBranch: cutlp.Strong, Delta: cutlp.Delta, Fractional: cutlp.Fractional}
	return func(p *relax.Problem, branch Branch) (relax.Relaxation, error) {
		return cutlp.New(p, form, rules[branch]), nil
	}
}

// Methods returns every method.
func Methods() []Method {
	methods := []Method{Auto}
	for _, r := range recipes() {
		methods = append(methods, r.method)
	}
	return methods
}

// use makes method that of the component.
func (w *solver) use(method Method) {
	c := w.component
	for _, r := range recipes() {
		if r.method == method {
			c.method = method
			c.build = func() (relax.Relaxation, error) { return r.build(&c.problem, w.scheduler.options.Branch) }
		}
	}
}
