package format

// The formats of qbsolv and of dimod's COO list "i j v" with indices from 0.
// Each line adds v x_i x_j once. For spins, "i i v" is the field v s_i.

import (
	"math/bits"

	"uqp-presolve.example/uqp/model"
)

func (s *source) opensQUBO(line []byte) bool {
	words := s.words(line[:min(len(line), 80)])
	return len(words) > 1 && is(words[0], "p") && is(words[1], "qubo")
}

func readQUBO(s *source) *model.Model {
	s.skipTitle(s.opensQUBO)
	header := s.nextFields()
	if len(header) != 6 || !is(header[0], "p") || !is(header[1], "qubo") {
		s.fail(`expected "p qubo", a topology and three counts, found %s`, found(header))
	}
	n := s.count(header[3], maxVariables, "variables")
	count := s.count(header[4], maxVariables, "variables") + s.count(header[5], maxTerms, "terms")
	var sum model.Sum
	var listed repeats
	s.admitVariables(n)
	s.admitTerms(count)
	sum.Grow(s.plausible(count))
	for t := range s.triples(0, n, count, false) {
		listed.add(s, t)
		sum.Add(t.I, t.J, t.Coef)
	}
	s.expectEnd(count, "entries")
	m := &model.Model{Names: numbered(n, fromZero)}
	s.setObjective(m, &sum, Minimize, false)
	listed.check(s, m)
	return m
}

func readCOO(s *source) *model.Model {
	s.skipTitle(s.isNumeric)
	fields := s.nextFields()
	if s.remarks.vartype == "" && s.options.Vartype == "" {
		s.fail(`entries "i j v" with no "# vartype=" line above them could be over bits or spins; use --vartype binary or --vartype spin`)
	}
	m := &model.Model{Spin: s.options.Vartype == "spin"}
	if s.remarks.vartype != "" {
		m.Spin = s.isSpin(s.remarks.vartype)
	}
	var sum model.Sum
	var labels labelSet
	sum.Grow(s.plausible(maxTerms) / 3) // about right for lines of 18 bytes
	add := adder(&sum, m.Spin)
	for ; fields != nil; fields = s.nextFields() {
		if len(fields) != 3 {
			s.fail("expected two labels and a bias, found %s", joined(fields))
		}
		s.admitTerm()
		i, j := labels.add(s.label(fields[0])), labels.add(s.label(fields[1]))
		if i == j {
			j = model.One
		}
		add(i, j, s.number(fields[2]))
	}
	s.setObjective(m, &sum, Minimize, false)
	labels.compact(m)
	return m
}

func (s *source) label(word []byte) model.Var {
	i, ok := s.whole(word)
	if !ok {
		s.fail("expected a label from 0 up, found %s", quote(word))
	}
	s.limit(i, maxLabel, "on labels")
	return model.Var(i)
}

// labelSet has a bit for each label in use. Labels may leave gaps.
type labelSet []uint64

func (l *labelSet) add(v model.Var) model.Var {
	if more := int(v/64) + 1 - len(*l); more > 0 {
		*l = append(*l, make([]uint64, more)...)
	}
	(*l)[v/64] |= 1 << (v % 64)
	return v
}

func (l labelSet) has(v model.Var) bool { return int(v/64) < len(l) && l[v/64]>>(v%64)&1 == 1 }

// compact names the variables by their labels and closes the gaps.
func (l labelSet) compact(m *model.Model) {
	var labels []int32
	before := make([]model.Var, len(l))
	for k, word := range l {
		before[k] = model.Var(len(labels))
		for ; word != 0; word &= word - 1 {
			labels = append(labels, int32(64*k+bits.TrailingZeros64(word)))
		}
	}
	m.Names = numbered(len(labels), func(k int) int { return int(labels[k]) })
	rank := func(v model.Var) model.Var {
		return before[v/64] + model.Var(bits.OnesCount64(l[v/64]&(1<<(v%64)-1)))
	}
	for k, t := range m.Objective {
		m.Objective[k].I, m.Objective[k].J = rank(t.I), rank(t.J)
	}
	if r := m.Rounding; r != nil {
		for k, t := range r.Terms {
			r.Terms[k].I, r.Terms[k].J = rank(t.I), rank(t.J)
		}
	}
}
