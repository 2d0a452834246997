package format

// dimod's serializable form of a binary quadratic model. The energy is the
// offset, plus the linear biases, plus each listed pair once.

import (
	"bytes"
	"encoding/json"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/model"
)

type dimodFile struct {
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

	LinearTerms    []dimodTerm `json:"linear_terms"`
	QuadraticTerms []dimodTerm `json:"quadratic_terms"`
}

type dimodTerm struct {
	Label json.RawMessage
	Head  json.RawMessage `json:"label_head"`
	Tail  json.RawMessage `json:"label_tail"`
	Bias  jsonNumber
}

func readDimod(s *source) *model.Model {
	if s.binary != "" {
		return readDimodBinary(s)
	}
	var file dimodFile
	s.decodeJSON(&file)
	labels := make([]string, len(file.Labels))
	for v, raw := range file.Labels {
		labels[v] = s.canonicalLabel(raw)
	}
	if file.Biases == nil && file.QuadraticTerms != nil {
		s.upgradeDimod(&file, labels)
	}
	n, products := len(file.Labels), len(file.Biases)
	s.admitVariables(n)
	s.admitTerms(n + products)
	switch {
	case file.Type != "" && file.Biases == nil: // dimod writes the name of the class, which may be a user's own
		s.fail("expected a BinaryQuadraticModel with its quadratic_biases, found %s", quote([]byte(file.Type)))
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
	m := &model.Model{Spin: s.isSpin(file.Vartype), Names: s.nameLabels(labels)}
	var sum model.Sum
	sum.Grow(n + products)
	add := adder(&sum, m.Spin)
	sum.Add(model.One, model.One, file.Offset.Decimal)
	for v, bias := range file.Linear {
		add(model.Var(v), model.One, bias.Decimal)
	}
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

// canonicalLabel returns a label without the blanks and escapes of its writer.
func (s *source) canonicalLabel(raw json.RawMessage) string {
	s.checkName(raw)
	if raw[0] == '[' && !s.since(secondRevision) {
		var compact bytes.Buffer
		json.Compact(&compact, raw)
		return compact.String()
	}
	if raw[0] == '{' || raw[0] != '[' && bytes.IndexByte(raw, '\\') < 0 {
		return string(raw)
	}
	v, err := literal.Parse(raw)
	s.check(err)
	return s.labelOf(v)
}

// upgradeDimod takes the lists of terms of dimod's first schema.
func (s *source) upgradeDimod(file *dimodFile, labels []string) {
	places := make(map[string]int, len(labels))
	for v, label := range labels {
		places[label] = v
	}
	place := func(raw json.RawMessage) int {
		if raw == nil {
			s.fail("a term lacks its label")
		}
		v, ok := places[s.canonicalLabel(raw)]
		if !ok {
			s.fail("a term has the label %s, which is not in variable_labels", quote(raw))
		}
		return v
	}
	file.Linear, file.Biases = make([]jsonNumber, len(labels)), []jsonNumber{}
	for _, t := range file.LinearTerms {
		file.Linear[place(t.Label)] = t.Bias
	}
	for _, t := range file.QuadraticTerms {
		file.Heads, file.Tails = append(file.Heads, place(t.Head)), append(file.Tails, place(t.Tail))
		file.Biases = append(file.Biases, t.Bias)
	}
}
