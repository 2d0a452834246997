package proof

import (
	"errors"

	"uqp-presolve.example/uqp/model"
)

// row checks conclusions drawn from the range of one row. After some literals
// are substituted and like terms combined, the row lies between its constant
// plus its negative coefficients and its constant plus its positive ones. The
// step's numbers are those two ends.
//
// If the range misses the sides, the literals never hold together at a feasible
// point, and any multiple of their product may be added to the objective. If,
// with no literals, it lies within the sides, the row is redundant.
func (c *checker) row(s *Step) error {
	if s.Row == 0 || c.rows[s.Row-1].dropped {
		return errors.New("it names no row of the model")
	}
	r := c.current(s.Row - 1)
	if len(s.Vanish) != 0 && len(s.Vanish) != 2 {
		return errors.New("a product has two literals")
	}
	held := valuesOf(s.Zero...)
	if len(s.Vanish) > 0 {
		held = valuesOf(s.Vanish...)
	}
	least, most := span(r.Terms, held)
	switch {
	case s.Redundant && (r.Exact != nil || least < r.Lower || most > r.Upper):
		return errors.New("the row can be violated")
	case !s.Redundant && least <= r.Upper && most >= r.Lower && r.Lower <= r.Upper:
		return errors.New("the row can hold")
	}
	if r.dropped = s.Redundant; len(s.Vanish) > 0 {
		a, b := s.Vanish[0], s.Vanish[1]
		c.addProduct(a, b, -c.edges[a.Var()][b.Var()]*spin(a)*spin(b))
	}
	return numbers(s, least, most)
}

func span(terms []model.Term, held map[model.Var]bool) (least, most int64) {
	linear := map[model.Var]int64{}
	for _, t := range terms {
		a, hasI := held[t.I]
		b, hasJ := held[t.J]
		switch {
		case hasI && !a || hasJ && !b:
		case hasI && hasJ:
			least, most = least+t.Coef, most+t.Coef
		case hasI || t.I == t.J:
			linear[t.J] += t.Coef
		case hasJ:
			linear[t.I] += t.Coef
		default:
			least, most = least+min(0, t.Coef), most+max(0, t.Coef)
		}
	}
	for _, coef := range linear {
		least, most = least+min(0, coef), most+max(0, coef)
	}
	return least, most
}
