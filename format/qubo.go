package format

// The format of qbsolv lists "i j v" with indices from 0. Each line adds v x_i x_j once.

import "uqp-presolve.example/uqp/model"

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
	m := &model.Model{Names: s.numberedNames(n, fromZero)}
	s.setObjective(m, &sum, Minimize, false)
	listed.check(s, m)
	return m
}
