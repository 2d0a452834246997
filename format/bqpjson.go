package format

// bqpjson: the value is scale times (offset + linear terms + quadratic terms).

import (
	"strconv"

	"uqp-presolve.example/uqp/model"
)

func readBQPJSON(s *source) *model.Model {
	type term struct {
		ID    *int64 `json:"id"`
		Tail  *int64 `json:"id_tail"`
		Head  *int64 `json:"id_head"`
		Coeff jsonNumber
	}
	var file struct {
		IDs           []int64 `json:"variable_ids"`
		Domain        string  `json:"variable_domain"`
		Scale, Offset jsonNumber
		Linear        []term `json:"linear_terms"`
		Quadratic     []term `json:"quadratic_terms"`
	}
	s.decodeJSON(&file)
	if file.IDs == nil || file.Linear == nil || file.Quadratic == nil || !file.Scale.present || !file.Offset.present {
		s.fail("bqpjson needs variable_ids, scale, offset, linear_terms and quadratic_terms")
	}
	s.admitVariables(len(file.IDs))
	s.admitTerms(len(file.Linear) + len(file.Quadratic))
	m := &model.Model{Spin: s.isSpin(file.Domain)}
	byID := make(map[int64]model.Var, len(file.IDs))
	for v, id := range file.IDs {
		byID[id] = model.Var(v)
		m.Names = append(m.Names, "x"+strconv.FormatInt(id, 10))
	}
	s.checkDistinct(m.Names)
	s.labels.numbered = true
	variable := func(id *int64, t term, list string, k int) model.Var {
		if id == nil || !t.Coeff.present {
			s.fail("%s[%d] lacks an id or its coeff", list, k)
		}
		v, ok := byID[*id]
		if !ok {
			s.fail("%s[%d] has the id %d, which is not in variable_ids", list, k, *id)
		}
		return v
	}
	var sum model.Sum
	add := adder(&sum, m.Spin)
	sum.Add(model.One, model.One, file.Offset.Mul(file.Scale.Decimal))
	for k, t := range file.Linear {
		add(variable(t.ID, t, "linear_terms", k), model.One, t.Coeff.Mul(file.Scale.Decimal))
	}
	for k, t := range file.Quadratic {
		i, j := variable(t.Tail, t, "quadratic_terms", k), variable(t.Head, t, "quadratic_terms", k)
		if i == j {
			s.fail("quadratic_terms[%d] joins variable %d to itself", k, *t.Tail)
		}
		add(i, j, t.Coeff.Mul(file.Scale.Decimal))
	}
	s.setObjective(m, &sum, Minimize, false)
	return m
}
