// Package structure is the analysis of a model that methods and heuristics share.
// Each piece is computed when it is first asked for, and kept.
package structure

import (
	"sync"

	"uqp-presolve.example/uqp/internal/structure/conflict"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// Analysis is safe for concurrent use. What it returns is read only.
type Analysis struct {
	Model *model.Model
	// Shape returns the disjoint cardinality rows.
	Shape func() *shape.Shape
	// Slots returns the model as a choice of one value in each of some slots.
	Slots func() *Slots
	// Costs returns the objective over those values.
	Costs func() Costs
	// Paths returns the graph whose paths hold the feasible points, or nil.
	Paths func() *Paths
	// Links returns the pairs of slots that interact, or nil if tables for them would be too large.
	Links func() *Links
	// Conflicts returns the model as a stable set problem, or why it is far from one.
	Conflicts func() (*conflict.Graph, error)
	// Products returns the number of products in the objective.
	Products func() int
	// Circuit returns the gates and product variables, or nil unless they shape the model.
	Circuit func() *gate.Circuit
	// Polynomial returns the model as one polynomial without those, or nil if it has long rows.
	Polynomial func() *gate.Reduced
	// Parities returns the model as a sum of parities, or nil unless it mostly consists of those.
	Parities func() *gate.Parities
}

// New returns the analysis of a model, which must not change afterwards. The fixations hold at every optimum.
func New(m *model.Model, fixations []model.Fixation) *Analysis {
	a := &Analysis{Model: m}
	a.Shape = sync.OnceValue(func() *shape.Shape { return shape.Of(m) })
	a.Slots = sync.OnceValue(func() *Slots { return newSlots(a.Shape()) })
	a.Costs = sync.OnceValue(func() Costs { return a.Slots().Costs(m.Objective) })
	a.Paths = sync.OnceValue(func() *Paths { return findPaths(m) })
	a.Links = sync.OnceValue(func() *Links { return newLinks(m, a.Slots()) })
	a.Conflicts = sync.OnceValues(func() (*conflict.Graph, error) { return conflict.New(m, fixations) })
	a.Products = sync.OnceValue(func() int { return model.CountProducts(m.Objective) })
	a.Circuit = sync.OnceValue(func() *gate.Circuit { return gate.Shaping(m) })
	a.Polynomial = sync.OnceValue(func() *gate.Reduced { return gate.Smallest(m, a.Circuit()) })
	a.Parities = sync.OnceValue(func() *gate.Parities { return gate.ParitiesOf(m, a.Circuit()) })
	return a
}

// Sparse reports whether at most 4% of the pairs of variables have a product.
func (a *Analysis) Sparse() bool { return 50*int64(a.Products()) <= a.square() }

// Dense reports whether at least half of them have one.
func (a *Analysis) Dense() bool { return 4*int64(a.Products()) >= a.square() }

func (a *Analysis) square() int64 { return int64(a.Model.Len()) * int64(a.Model.Len()) }

// Logical reports whether the difficulty seems to lie in the rows: there is a linear
// one for every two variables, and there are at most twice as many products as variables.
func (a *Analysis) Logical() bool {
	const variablesPerRow, productsPerVariable = 2, 2
	rows := 0
	for k := range a.Model.Rows {
		if a.Model.Rows[k].Linear() {
			rows++
		}
	}
	return variablesPerRow*rows >= a.Model.Len() && a.Products() <= productsPerVariable*a.Model.Len()
}

// OnlyGroups reports whether every row is a group of the shape.
func (a *Analysis) OnlyGroups() bool { return len(a.Model.Rows) == len(a.Shape().Groups) }

// Linked reports whether at least half of the variables are in assignment rows, and Links is not nil.
func (a *Analysis) Linked() bool { return 2*a.Slots().Assigned >= a.Model.Len() && a.Links() != nil }

// DenselyLinked reports whether moreover over 70% of the pairs of slots interact.
func (a *Analysis) DenselyLinked() bool {
	slots := int64(a.Slots().Len())
	return a.Linked() && 20*int64(len(a.Links().Pairs)) > 7*max(1, slots*(slots-1))
}
