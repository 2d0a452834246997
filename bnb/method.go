package bnb

import (
	"slices"

	"uqp-presolve.example/uqp/internal/assignmentbound"
	"uqp-presolve.example/uqp/internal/cpbound"
	"uqp-presolve.example/uqp/internal/cutlp"
	"uqp-presolve.example/uqp/internal/cyclebound"
	"uqp-presolve.example/uqp/internal/knapsackbound"
	"uqp-presolve.example/uqp/internal/qcrbound"
	"uqp-presolve.example/uqp/internal/relax"
	"uqp-presolve.example/uqp/internal/sdpbound"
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
	SDP        Method = "sdp"        // the low-rank semidefinite relaxation
	RLT        Method = "rlt"        // the LP with the products of rows and variables
	Assignment Method = "assignment" // dual ascent, for permutations
	Knapsack   Method = "knapsack"   // upper planes, for one linear row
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

// recipe is a row of the table of methods.
type recipe struct {
	method Method
	build  func(p *relax.Problem, branch Branch) (relax.Relaxation, error)
}

func recipes() []recipe {
	return []recipe{
		{Cycle, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return cyclebound.New(p), nil }},
		{SDP, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return sdpbound.New(p) }},
		{CLEF, linear(cutlp.CLEF)},
		{CLEFPlus, linear(cutlp.CLEFPlus)},
		{RLT, linear(cutlp.RLT)},
		{Assignment, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return assignmentbound.New(p) }},
		{Knapsack, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return knapsackbound.New(p) }},
		{CP, func(p *relax.Problem, _ Branch) (relax.Relaxation, error) { return cpbound.New(p) }},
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

// build makes the relaxation of one worker. It fails where the method does not apply.
func build(method Method, p *relax.Problem, branch Branch) (relax.Relaxation, error) {
	table := recipes()
	return table[slices.IndexFunc(table, func(r recipe) bool { return r.method == method })].build(p, branch)
}
