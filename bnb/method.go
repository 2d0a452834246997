package bnb

import (
	"uqp-presolve.example/uqp/internal/cyclelp"
	"uqp-presolve.example/uqp/internal/doll"
	"uqp-presolve.example/uqp/internal/qcrbound"
	"uqp-presolve.example/uqp/internal/relax"
)

// Method names the relaxation that bounds the nodes.
type Method string

// The methods.
const (
	Auto  Method = "auto"  // chooses for each component
	Cycle Method = "cycle" // the linear program over edges, with odd-cycle cuts
	CP    Method = "cp"    // constraint search with Russian-doll bounds
	QCR   Method = "qcr"   // the continuous relaxation of the convex reformulation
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
		{CP, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return doll.New(p) }},
		{QCR, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return qcrbound.New(p) }},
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
