package format

// The binary file of dimod's BinaryQuadraticModel.to_file: a header in JSON, the
// offset, for each variable the start of its neighbours and its bias, then all
// neighbours with their biases, so each pair twice, and perhaps the labels.

import (
	"encoding/binary"
	"strconv"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/format/internal/npy"
	"uqp-presolve.example/uqp/model"
)

const dimodMagic = "DIMODBQM"

// byteReader cuts pieces from the front of a file.
type byteReader struct {
	*source
	data []byte
}

func (r *byteReader) cut(n int64) []byte {
	if n > int64(len(r.data)) {
		r.fail("dimod's binary file is cut short")
	}
	piece := r.data[:n]
	r.data = r.data[n:]
	return piece
}

// section reads a length and that much JSON.
func (r *byteReader) section() literal.Value {
	text := r.cut(int64(binary.LittleEndian.Uint32(r.cut(4))))
	v, err := (&literal.Parser{Grow: r.admitBytes}).Parse(text)
	r.check(err)
	return v
}

func (r *byteReader) itemType(header literal.Value, key string, integer bool) npy.Type {
	t, err := npy.ParseType(string(header.Get(key).Text))
	r.check(err)
	if integer && !t.IsInteger() {
		r.fail("%s must be a type of integer", key)
	}
	return t
}

func (r *byteReader) bias(t npy.Type) model.Decimal {
	d, err := t.Decimal(r.cut(int64(t.Size)))
	if err != nil {
		r.fail("a bias is %v", err)
	}
	return d
}

func readDimodBinary(s *source) *model.Model {
	s.title = "dimod's binary file"
	r := &byteReader{s, s.allBytes()}
	if version := r.cut(int64(len(dimodMagic) + 2))[len(dimodMagic)]; version > 2 {
		s.fail("version %d of dimod's binary file cannot be read; save the model with to_serializable", version)
	}
	header := r.section()
	bias, index, start := r.itemType(header, "dtype", false), r.itemType(header, "itype", true), r.itemType(header, "ntype", true)
	shape := header.Get("shape").Items
	if len(shape) != 2 {
		s.fail("the header of dimod's binary file has no shape")
	}
	n, pairs := s.count(shape[0].Text, maxVariables, "variables"), s.count(shape[1].Text, maxTerms, "terms")
	s.admitVariables(n)
	s.admitTerms(n + pairs)
	m := &model.Model{Spin: s.isSpin(string(header.Get("vartype").Text))}
	var sum model.Sum
	sum.Add(model.One, model.One, r.bias(bias))
	var starts []int64
	for v := range model.Var(n) {
		starts = append(starts, start.Int(r.cut(int64(start.Size))))
		addEntry(&sum, triple{I: v, J: v, Coef: r.bias(bias)}, m.Spin)
	}
	owner := 0
	for k := range 2 * int64(pairs) {
		for owner+1 < n && starts[owner+1] <= k {
			owner++
		}
		neighbour, coef := index.Int(r.cut(int64(index.Size))), r.bias(bias)
		if neighbour < 0 || neighbour >= int64(n) || neighbour == int64(owner) {
			s.fail("variable %d cannot have the neighbour %d", owner, neighbour)
		}
		if int64(owner) < neighbour {
			addEntry(&sum, triple{I: model.Var(owner), J: model.Var(neighbour), Coef: coef}, m.Spin)
		}
	}
	m.Names = s.nameLabels(r.readLabels(header.Get("variables"), n))
	s.setObjective(m, &sum, Minimize, false)
	return m
}

// readLabels takes the header's word on them: the labels, or whether they follow.
func (r *byteReader) readLabels(list literal.Value, n int) []string {
	if is(list.Text, "true") {
		r.cut(int64(len("VARS")))
		list = r.section()
	}
	if list.IsSequence() && len(list.Items) != n {
		r.fail("there are %d labels for %d variables", len(list.Items), n)
	}
	labels := make([]string, n)
	for v := range labels {
		labels[v] = strconv.Itoa(v)
		if list.IsSequence() {
			labels[v] = r.labelOf(list.Items[v])
		}
	}
	return labels
}
