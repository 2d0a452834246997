package bnb

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/assignment"
	"uqp-presolve.example/uqp/internal/bound/cp"
	"uqp-presolve.example/uqp/internal/bound/cycle"
	"uqp-presolve.example/uqp/internal/bound/knapsack"
	"uqp-presolve.example/uqp/internal/bound/qcr"
	"uqp-presolve.example/uqp/internal/bound/sdp"
	"uqp-presolve.example/uqp/internal/clef"
)

// Method names the relaxation that bounds the nodes.
type Method string

// The methods.
const (
	Auto       Method = "auto"        // chooses for each component
	CLEF       Method = "clef"        // the cliques-edges linearization
	CLEFPlus   Method = "clef++"      // CLEF with the paper's fixation, lifting and linking cuts
	CLEFCycles Method = "clef-cycles" // CLEF++ with odd cycles, and the rows times the variables
	Cycle      Method = "cycle"       // the linear program over edges, with odd-cycle cuts
	QCR        Method = "qcr"         // the continuous relaxation of the convex reformulation
	SDP        Method = "sdp"         // the low-rank semidefinite relaxation
	RLT        Method = "rlt"         // the LP with the products of rows and variables
	Assignment Method = "assignment"  // dual ascent, for permutations
	Knapsack   Method = "knapsack"    // upper planes, for one linear row
	CP         Method = "cp"          // constraint search with Russian-doll bounds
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

// recipe is a row of the table of methods.
type recipe struct {
	method Method
	build  func(p *bound.Problem, branch Branch) (bound.Relaxation, error)
}

func recipes() []recipe {
	return []recipe{
		{Cycle, func(p *bound.Problem, _ Branch) (bound.Relaxation, error) { return cycle.New(p), nil }},
		{SDP, func(p *bound.Problem, _ Branch) (bound.Relaxation, error) { return sdp.New(p) }},
		{CLEF, linear(clef.CLEF)},
		{CLEFPlus, linear(clef.CLEFPlus)},
		{CLEFCycles, linear(clef.CLEFCycles)},
		{RLT, linear(clef.RLT)},
		{Assignment, func(p *bound.Problem, _ Branch) (bound.Relaxation, error) { return assignment.New(p) }},
		{Knapsack, func(p *bound.Problem, _ Branch) (bound.Relaxation, error) { return knapsack.New(p) }},
		{CP, func(p *bound.Problem, _ Branch) (bound.Relaxation, error) { return cp.New(p) }},
		{QCR, func(p *bound.Problem, _ Branch) (bound.Relaxation, error) { return qcr.New(p) }},
	}
}

func linear(form clef.Form) func(*bound.Problem, Branch) (bound.Relaxation, error) {
	rules := map[Branch]clef.Rule{AutoBranch: clef.Strong, Delta: clef.Delta, Fractional: clef.Fractional}
	return func(p *bound.Problem, branch Branch) (bound.Relaxation, error) {
		return clef.New(p, form, rules[branch]), nil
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

// build makes the relaxation of one worker. It fails where the method does not apply.
func build(method Method, p *bound.Problem, branch Branch) (bound.Relaxation, error) {
	table := recipes()
	return table[slices.IndexFunc(table, func(r recipe) bool { return r.method == method })].build(p, branch)
}
