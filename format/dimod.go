package format

// dimod's serializable form of a binary quadratic model. The energy is the
// offset, plus the linear biases, plus each listed pair once.

import (
	"bytes"
	"encoding/json"
	"fmt"

	"uqp-presolve.example/uqp/model"
)

func readDimod(s *source) *model.Model {
	var file struct {
		Type     string
		Vartype  string            `json:"variable_type"`
		Labels   []json.RawMessage `json:"variable_labels"`
		Offset   jsonNumber
		Linear   []jsonNumber `json:"linear_biases"`
		Biases   []jsonNumber `json:"quadratic_biases"`
		Heads    []int        `json:"quadratic_head"`
		Tails    []int        `json:"quadratic_tail"`
		Products *int         `json:"num_interactions"`
		Info     map[string]any
	}
	s.decodeJSON(&file)
	n, products := len(file.Labels), len(file.Biases)
	s.admitVariables(n)
	s.admitTerms(n + products)
	switch {
	case file.Type != "" && file.Type != "BinaryQuadraticModel":
		s.fail("expected a BinaryQuadraticModel, found %s", quote([]byte(file.Type)))
	case file.Labels == nil || file.Biases == nil:
		s.fail("dimod's JSON needs variable_labels and quadratic_biases")
	case len(file.Linear) != n:
		s.fail("there are %d variable_labels but %d linear_biases", n, len(file.Linear))
	case len(file.Heads) != products || len(file.Tails) != products || file.Products != nil && *file.Products != products:
		s.fail("quadratic_head, quadratic_tail and num_interactions must agree with the %d quadratic_biases", products)
	}
	if text, ok := file.Info[noteKey].(string); ok {
		s.readNote([]byte(text))
	}
	m := &model.Model{Spin: s.isSpin(file.Vartype), Names: make([]string, n)}
	var sum model.Sum
	sum.Grow(n + products)
	add := adder(&sum, m.Spin)
	sum.Add(model.One, model.One, file.Offset.Decimal)
	for v, label := range file.Labels {
		m.Names[v] = s.labelName(label)
		add(model.Var(v), model.One, file.Linear[v].Decimal)
	}
	s.checkDistinct(m.Names)
	for k, bias := range file.Biases {
		i, j := file.Heads[k], file.Tails[k]
		if min(i, j) < 0 || max(i, j) >= n || i == j {
			s.fail("interaction %d joins positions %d and %d, which must differ and lie from 0 to %d", k, i, j, n-1)
		}
		add(model.Var(i), model.Var(j), bias.Decimal)
	}
	s.setObjective(m, &sum, Minimize, false)
	return m
}

// labelName keeps a string, turns the number 3 into x3, and the tuple ["a", 3]
// into (a,3).
func (s *source) labelName(label json.RawMessage) string {
	s.checkName(label)
	var name string
	switch label[0] {
	case '"':
		json.Unmarshal(label, &name)
	case '[':
		var compact bytes.Buffer
		json.Compact(&compact, label)
		name = string(bytes.Map(func(r rune) rune {
			switch r {
			case '[':
				return '('
			case ']':
				return ')'
			case '"':
				return -1
			}
			return r
		}, compact.Bytes()))
	default:
		name = "x" + string(label)
	}
	if name == "" || label[0] == '{' {
		s.fail("%s cannot name a variable", quote(label))
	}
	return name
}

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
	var products []triple
	for _, t := range s.objective {
		if isProduct(t) {
			products = append(products, t)
		}
	}
	costs := s.costs()
	s.writeArray("variable_labels", len(costs), func(v int) {
		label, _ := json.Marshal(s.columns[v].name)
		s.word(string(label))
	})
	s.writeArray("linear_biases", len(costs), func(v int) { s.number(costs[v]) })
	s.writeArray("quadratic_head", len(products), func(k int) { s.int(int(products[k].I)) })
	s.writeArray("quadratic_tail", len(products), func(k int) { s.int(int(products[k].J)) })
	s.writeArray("quadratic_biases", len(products), func(k int) { s.number(products[k].Coef) })
	s.WriteString("}\n")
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
