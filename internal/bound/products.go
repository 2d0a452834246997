package bound

// The evidence of a dual ascent: multiples of rows and of literals, times literals. A method only proposes
// them. What they prove is worked out as the checker does it, so a poor one can only weaken a bound.

import (
	"encoding/binary"
	"errors"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// Products is such a sum for one node.
type Products struct {
	sum   proof.ProductSum
	model *model.Model
	node  *Node
	ticks int64
}

// Grid returns the one for the objective. Complementing both factors of a product turns it into four terms.
func (p *Problem) Grid() Grid { return NewGrid(4 * Mass(p.Model.Objective)) }

// RefuseCoarseGrid fails if a proof is wanted, and a unit of the objective is less than one of its grid.
func (p *Problem) RefuseCoarseGrid() error {
	if p.Proves && p.Grid() < 0 {
		return errors.New("the coefficients of a component are too large for the method to give a proof: use auto")
	}
	return nil
}

// NewProducts returns an empty sum on a grid that is not negative. What it leaves of the
// objective should have no negative product of the literals of a basis, which has one for each variable.
func NewProducts(m *model.Model, node *Node, grid Grid, basis []model.Lit) *Products {
	s := &Products{sum: proof.ProductSum{Shift: uint8(grid)}, model: m, node: node}
	var given, complemented []int64
	for v, l := range node.Image {
		if l < 0 {
			given = append(given, int64(model.Var(v).Lit(l == model.True)))
		} else if !basis[v].Positive() {
			complemented = append(complemented, int64(v))
		}
	}
	for _, list := range [2][]int64{given, complemented} {
		s.write(int64(len(list)))
		s.write(list...)
	}
	free := int64(m.Len() - len(given))
	s.ticks = budget.Add*free*free/2 + budget.Branch*int64(len(m.Objective))
	return s
}

func (s *Products) write(numbers ...int64) {
	for _, number := range numbers {
		s.sum.Numbers = binary.AppendVarint(s.sum.Numbers, number)
	}
}

func (s *Products) add(by model.Lit, factor, times int64, terms int) {
	if times != 0 && (by < 0 || s.node.Image[by.Var()].If(by.Positive()) != model.False) {
		s.write(int64(by), factor, times)
		s.ticks += int64(budget.Visit + budget.Add*terms)
	}
}

// AddRow adds a multiple of a literal times the terms of a row less a side: the lower one for a positive multiple, and else the upper.
func (s *Products) AddRow(by model.Lit, row int, times int64) {
	s.add(by, int64(row), times, len(s.model.Rows[row].Terms))
}

// AddGroup adds a multiple of a literal times the sum of a group less its count.
func (s *Products) AddGroup(by model.Lit, g *shape.Group, times int64) {
	first := s.model.Rows[g.Row].Terms[0]
	for _, l := range g.Lits {
		if l.Var() == first.I {
			s.AddRow(by, g.Row, times/(first.Coef*l.Sign()))
			return
		}
	}
}

// AddPair adds a multiple of the product of two literals, unless that is negative.
func (s *Products) AddPair(a, b model.Lit, times int64) { s.add(a, -3-int64(b), max(0, times), 1) }

// Result returns the bound and the ties that the sum proves.
func (s *Products) Result(sink Sink, work *budget.Budget) Result {
	work.Spend(s.ticks)
	proved, err := s.sum.Bound(s.model)
	if err != nil {
		return Result{Bound: NoBound}
	}
	result := Result{Bound: max(NoBound, min(proved.Least(), Infinite))}
	result.Why = Because(s.node, &Evidence{By: "products", Certificate: s.sum, Bytes: len(s.sum.Numbers)})
	if cutoff := sink.Cutoff(); result.Bound < cutoff {
		result.Ties = FixAll(proved.Forced(cutoff - 1))
		sink.Raise(result.Bound, result.Why)
	}
	return result
}
