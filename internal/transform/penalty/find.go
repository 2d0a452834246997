package penalty

// Finding rows. A penalty with the prices above and below puts
//
//	(above + below) weight_i weight_j
//
// on the product of each two of its literals. Call the first factor its level.
// The searches of slackbits.go and lowrank.go are sure of their patterns. Those of
// rankone.go and cliques.go propose some in each round, and the best by gain.go are
// peeled off the products, so that the rows beneath them show. What stands out is
// kept, and sides.go then reads the sides from the linear terms.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// Found is a model with its objective split into penalties and a rest.
type Found struct {
	Rows []Row
	// Rest plus Constant plus the penalties is the objective.
	Rest     []model.Term
	Constant int64

	model *model.Model
}

// pattern is the products of a row whose side is not known yet.
type pattern struct {
	items []Item
	level int64
	group int // shared by the rows that lowrank.go found together, and otherwise 0
}

func (p *pattern) unit() bool { return total(p.items) == int64(len(p.items)) }

// finder holds the products that no pattern has explained yet.
type finder struct {
	*table
	patterns  []pattern
	above     []topPattern // by variable
	magnitude float64
	precision precision
	order     order
	fieldless bool // the spin form has no linear terms
	work      *budget.Budget
	// fruitlessLeft is the work that may still go into seeds which lead nowhere.
	fruitlessLeft int64
	round         int32
	isLastRefit   bool
	proposed      []int32    // by variable: how many proposals of this search it is in
	proposals     []proposal // of this round

	weights []int64   // scratch: a signed weight by variable, all 0 between uses
	links   []int32   // scratch: a count by variable, all 0 between uses
	gains   []int64   // scratch: a gain by literal, all 0 between uses
	listed  []product // scratch
}

const (
	// In each search, seeds that lead nowhere may take fruitlessBase ticks, and fruitlessPerProduct for each end of a product.
	fruitlessBase       = 50_000
	fruitlessPerProduct = 6
	ticksPerLook        = 2 // at one end of a product
)

func newFinder(n int, terms []model.Term, work *budget.Budget) *finder {
	f := &finder{
		table: newTable(n, terms), above: make([]topPattern, n), work: work,
		weights: make([]int64, n), links: make([]int32, n), gains: make([]int64, 2*n), proposed: make([]int32, n),
	}
	work.Spend(ticksPerListing * f.count)
	return f
}

// Find splits the objective of m. It returns nil when no row shows or the work
// runs out, and for the models of [FindPacking].
func Find(m *model.Model, work *budget.Budget) *Found { return find(m, precision{}, work) }

// FindDespiteNoise is [Find], but the rest may hold the noise of floats on slack bits. [Found.Prove] allows for that.
// The model as it was written, from which m may have been rounded afresh, tells how much noise to expect.
func FindDespiteNoise(m, written *model.Model, work *budget.Budget) *Found {
	return find(m, precisionOf(m, written), work)
}

func find(m *model.Model, known precision, work *budget.Budget) *Found {
	if !mayHaveRows(m, work) || work.Exhausted() {
		return nil
	}
	if isEvenPacking(m, work) {
		work = work.Sub(evenPackingBase + evenPackingPerTerm*int64(len(m.Objective)))
	}
	f := searched(m, known, dearestFirst, work)
	if f.mayHaveTakenOverlaps() {
		if other := searched(m, known, largestFirst, work); farFewer*other.productsLeft() < f.productsLeft() {
			f = other
		}
	}
	if len(f.patterns) == 0 {
		return nil
	}
	f.mergeRepeated()
	f.dropChanceCliques()
	f.addPairs()
	f.dropChanceCliques()
	patterns := f.standingOut()
	if len(patterns) == 0 || work.Exhausted() {
		return nil
	}
	rows := readSides(m, patterns, known, work)
	if mostly(rows, (*Row).isConflict) && !areChoices(rows, m.Len()) && asPacking(m, work) != nil {
		return nil
	}
	found := split(m, rows, work)
	if found != nil {
		found.addToweringPairs(roomForSquares - f.magnitude)
	}
	return found
}

// mostly reports whether the rows that pass a test hold most of the products of all, by weight.
func mostly(rows []Row, test func(*Row) bool) bool {
	var lead float64
	for k := range rows {
		held := (&pattern{items: rows[k].Items, level: rows[k].Above + rows[k].Below}).mass()
		if !test(&rows[k]) {
			held = -held
		}
		lead += held
	}
	return lead > 0
}

// split takes the penalties of the rows out of the objective.
func split(m *model.Model, rows []Row, work *budget.Budget) *Found {
	if len(rows) == 0 || work.Exhausted() {
		return nil
	}
	found := &Found{Rows: rows, model: m}
	negated := make([]Square, len(rows))
	for k := range rows {
		rows[k].Least = rows[k].Prices
		negated[k] = rows[k].negatedSquare()
	}
	found.Rest, found.Constant = AddSquares(m.Len(), m.Objective, negated, work)
	for _, g := range grids(rows, m.Len()) {
		for _, k := range slices.Concat(g.rows, g.columns) {
			rows[k].Permutation = g.square
		}
	}
	return found
}

// overVariables runs a search from each variable, for as long as it finds rows there.
func (f *finder) overVariables(search func(model.Var) bool) {
	f.fruitlessLeft = fruitlessBase + fruitlessPerProduct*f.count
	for v := model.Var(0); int(v) < len(f.products) && f.fruitlessLeft > 0 && !f.work.Exhausted(); {
		f.work.Spend(ticksPerLook * int64(1+len(f.products[v])))
		if len(f.products[v]) < 2 || !search(v) {
			v++
		}
	}
}

// attempt runs a costly look at a seed, which reports whether it has found something.
func (f *finder) attempt(look func() bool) bool {
	before := f.work.Used()
	found := look()
	if found {
		f.fruitlessLeft += f.work.Used() - before
	} else {
		f.fruitlessLeft -= f.work.Used() - before
	}
	return found
}

// magnitude returns what a pattern takes of roomForSquares.
func (p *pattern) magnitude() float64 {
	var weight float64
	for _, item := range p.items {
		weight += float64(item.Weight)
	}
	return float64(p.level) * (weight + 1) * (weight + 1)
}

// hasRoom reports whether the numbers of a pattern are small enough.
func (f *finder) hasRoom(p *pattern) bool {
	return p.level > 0 && f.magnitude+p.magnitude() <= roomForSquares
}

// add peels a pattern and keeps it, unless its numbers are too large. A product
// that another row cancelled is absent, and stays so.
func (f *finder) add(p pattern) bool {
	if !f.hasRoom(&p) {
		return false
	}
	f.magnitude += p.magnitude()
	tolerance := f.precision.tolerance(p.level, total(p.items))
	f.eachProduct(&p, func(q *product, expected int64) {
		q.coef -= expected
		if tolerance > 0 && abs(q.coef) <= tolerance*abs(expected/p.level) {
			q.coef = 0 // or later searches would find rows in the noise
		}
	})
	f.patterns = append(f.patterns, p)
	f.noteLevel(&p)
	return true
}

// putBack undoes the peeling of a pattern.
func (f *finder) putBack(p *pattern) {
	f.magnitude -= p.magnitude()
	f.eachProduct(p, func(q *product, expected int64) { q.coef += expected })
}

func (f *finder) noteLevel(p *pattern) {
	for _, item := range p.items {
		if top := &f.above[item.Lit.Var()]; p.level > top.level {
			*top = topPattern{p.level, len(p.items)}
		}
	}
}

// mark puts the signed weights of some items into the scratch, and returns what clears it.
func (f *finder) mark(items []Item) (clear func()) {
	for _, item := range items {
		f.weights[item.Lit.Var()] = item.Lit.Sign() * item.Weight
	}
	return func() {
		for _, item := range items {
			f.weights[item.Lit.Var()] = 0
		}
	}
}

// signedItem returns the item that has a weight of either sign on a variable.
func signedItem(v model.Var, weight int64) Item { return Item{v.Lit(weight > 0), abs(weight)} }
