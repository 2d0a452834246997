package fixation

import "uqp-presolve.example/uqp/model"

// degreeRule eliminates a variable that is in no row and has at most three
// neighbours, where a field counts as one. Its best value is a function of
// theirs, and
//
//	min over s of s (a s_1 + b s_2 + c s_3) = -|a s_1 + b s_2 + c s_3|
//
// is again quadratic: a star becomes a triangle. It keeps every optimum unless
// that sum can be 0.
type degreeRule struct{ table table }

func (r *degreeRule) visit(s *scope, v model.Var) *change {
	x := &s.vertices[v]
	if x.locks != 0 || len(x.edges) > 3 || len(x.edges) == 3 && x.field != 0 {
		return nil
	}
	var border [3]model.Var
	for k, e := range x.edges {
		border[k] = e.to
	}
	return r.table.eliminate(s, []model.Var{v}, border[:len(x.edges)])
}
