package format

// dimod sorts the labels of a sample set where Python can compare them. We list
// the variables in that same order, so that a bare row of a sample set is in the
// file's order whichever way it was taken.

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/model"
)

func writeDimod(s *sheet) {
	vartype := s.restoreSpins()
	n := s.conform(false)
	offset, info := n.offset.Mul(n.factor), ""
	if text := s.noteText(note{factor: n.factor}); text != "" {
		info = fmt.Sprintf("%q: %q", noteKey, text)
	}
	fmt.Fprintf(s, `{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"},
"use_bytes": false, "index_type": "int32", "bias_type": "float64",
"num_variables": %d, "num_interactions": %d, "variable_type": %q,
"offset": %s, "info": {%s}`, len(s.columns), countProducts(s.objective), vartype, offset, info)
	products := slices.DeleteFunc(slices.Clone(s.objective), func(t triple) bool { return !isProduct(t) })
	costs := s.costs()
	labels := make([]string, len(s.columns))
	for v, c := range s.columns {
		labels[v] = s.labels.of(c.name)
	}
	order := pythonOrder(labels)
	place := make([]int, len(order))
	for k, v := range order {
		place[v] = k
	}
	if !slices.IsSorted(order) {
		s.order = order
	}
	s.writeArray("variable_labels", len(order), func(k int) { s.word(labels[order[k]]) })
	s.writeArray("linear_biases", len(order), func(k int) { s.number(costs[order[k]]) })
	s.writeArray("quadratic_head", len(products), func(k int) { s.int(place[products[k].I]) })
	s.writeArray("quadratic_tail", len(products), func(k int) { s.int(place[products[k].J]) })
	s.writeArray("quadratic_biases", len(products), func(k int) { s.number(products[k].Coef) })
	s.WriteString("}\n")
}

// pythonOrder returns the variables as Python sorts their labels, or as they are
// where it cannot.
func pythonOrder(labels []string) []model.Var {
	values, unsorted := make([]literal.Value, len(labels)), make([]model.Var, len(labels))
	for v, label := range labels {
		values[v], _ = literal.Parse([]byte(label))
		unsorted[v] = model.Var(v)
	}
	comparable := true
	var compare func(a, b literal.Value) int
	compare = func(a, b literal.Value) int {
		switch {
		case a.Kind != b.Kind:
			comparable = false
			return cmp.Compare(a.Kind, b.Kind)
		case a.Kind == literal.Number:
			x, _ := strconv.ParseFloat(string(a.Text), 64)
			y, _ := strconv.ParseFloat(string(b.Text), 64)
			return cmp.Or(cmp.Compare(x, y), bytes.Compare(a.Text, b.Text))
		case a.IsSequence():
			return slices.CompareFunc(a.Items, b.Items, compare)
		}
		return bytes.Compare(a.Text, b.Text)
	}
	order := slices.Clone(unsorted)
	slices.SortFunc(order, func(a, b model.Var) int { return compare(values[a], values[b]) })
	if !comparable {
		return unsorted
	}
	return order
}

func (s *sheet) writeArray(key string, n int, item func(k int)) {
	fmt.Fprintf(s, ",\n%q: [", key)
	s.width = 0
	for k := range n {
		if k > 0 {
			s.WriteByte(',')
			s.wrap()
		}
		item(k)
	}
	s.WriteByte(']')
}
