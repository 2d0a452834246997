package format

// Biq Mac, MQLib, OR-Library, Qubist and Max-Cut files share one shape: "n m",
// then m lines "i j v". In the first three the lines are one triangle of a
// symmetric Q in x'Qx, so v adds 2 v x_i x_j, or v x_i on the diagonal. In
// Qubist's it adds v s_i s_j, or the field v s_i.

import (
	"iter"

	"uqp-presolve.example/uqp/model"
)

// triple is an entry of a matrix.
type triple = model.ExactTerm

// mirror notices, in constant space, when every entry off the diagonal is also
// listed transposed. It sums a hash of each pair, signed by its triangle.
type mirror struct {
	balance uint64
	pairs   int
}

func (m *mirror) add(i, j model.Var) {
	if i == j {
		return
	}
	h := uint64(min(i, j))<<32 | uint64(max(i, j))
	for range 2 {
		h = (h ^ h>>31) * 0x9e3779b97f4a7c15
	}
	if h ^= h >> 29; i > j {
		h = -h
	}
	m.balance += h
	m.pairs++
}

func (m *mirror) complete() bool { return m.pairs > 0 && m.balance == 0 }

const trianglesAdvice = "use --triangles both if the two are one entry of a symmetric matrix, or --triangles one if each stands for such a pair"

// checkOneTriangle refuses a full matrix where a triangle belongs.
func (s *source) checkOneTriangle(m mirror) {
	if m.complete() && s.options.Triangles == "" {
		s.fail("every pair is listed as both (i, j) and (j, i), where the format expects one of them; %s", trianglesAdvice)
	}
}

// mirrored returns what an entry off the diagonal adds to x'Qx.
func (s *source) mirrored(v model.Decimal) model.Decimal {
	if s.options.Triangles == "both" {
		return v
	}
	return v.Add(v)
}

// sizes reads the line "n m".
func (s *source) sizes() (n, m int) {
	fields := s.nextFields()
	if len(fields) != 2 {
		s.fail("expected the number of variables and the number of entries, found %s", found(fields))
	}
	n, m = s.count(fields[0], maxVariables, "variables"), s.count(fields[1], maxTerms, "terms")
	s.admitVariables(n)
	s.admitTerms(m)
	return n, m
}

// triples yields m entries with n indices from first. Where unit is set, all of
// them may leave out a weight of 1.
func (s *source) triples(first, n, m int, unit bool) iter.Seq[triple] {
	return func(yield func(triple) bool) {
		width, base := 3, max(first, -first)
		for k := range m {
			if t, length := plainTriple(s.buffer[s.next:], base, n); length > 0 && width == 3 {
				s.next, s.line = s.next+length, s.line+1
				if int(max(t.I, t.J)) == n-1 {
					s.sawEnd(&s.numbering.last, n)
				}
				if !yield(t) {
					return
				}
				continue
			}
			fields := s.nextFields()
			if k == 0 && unit && len(fields) == 2 {
				width = 2
			}
			if len(fields) != width {
				s.fail("expected entry %d of %d, with %d numbers, found %s%s", k+1, m, width, found(fields), s.hint)
			}
			t := triple{I: s.listedIndex(fields[0], first, n), J: s.listedIndex(fields[1], first, n), Coef: model.Int(1)}
			if width == 3 {
				t.Coef = s.number(fields[2])
			}
			if !yield(t) {
				return
			}
		}
	}
}

// plainTriple is the fast path for a whole line of three small integers with
// indices in range. It returns the length of the line, or 0 for anything else.
func plainTriple(text []byte, first, n int) (t triple, length int) {
	var values [3]int64
	at := 0
	for field := range values {
		for at < len(text) && text[at] == ' ' {
			at++
		}
		negative := field == 2 && at < len(text) && text[at] == '-' && text[at-1] == ' '
		if negative {
			at++
		}
		start, value := at, int64(0)
		for ; at < len(text) && isDigit(text[at]); at++ {
			value = value*10 + int64(text[at]-'0')
		}
		if at == start || at-start > 18 {
			return t, 0
		}
		if values[field] = value; negative {
			values[field] = -value
		}
	}
	for at < len(text) && text[at] == ' ' {
		at++
	}
	i, j := values[0]-int64(first), values[1]-int64(first)
	if at == len(text) || text[at] != '\n' || min(i, j) < 0 || max(i, j) >= int64(n) {
		return t, 0
	}
	return triple{I: model.Var(i), J: model.Var(j), Coef: model.Int(values[2])}, at + 1
}

// expectEnd refuses anything after the entries that a header announced.
func (s *source) expectEnd(count int, what string) {
	if fields := s.nextFields(); fields != nil {
		s.fail("found %s after the %d %s that the header announces%s", joined(fields), count, what, s.hint)
	}
}

// triangle adds entries of a symmetric matrix to sum, and reports whether any
// was on the diagonal.
func (s *source) triangle(sum *model.Sum, entries iter.Seq[triple], listed *repeats) (diagonal bool) {
	var pairs mirror
	spin := s.overSpins()
	for t := range entries {
		listed.add(s, t)
		if t.I == t.J {
			diagonal = true
		} else {
			t.Coef = s.mirrored(t.Coef)
			pairs.add(t.I, t.J)
		}
		addEntry(sum, t, spin)
	}
	s.checkOneTriangle(pairs)
	return diagonal
}

func readBiqMac(s *source) *model.Model { return readSymmetric(s, Minimize) }
func readMQLib(s *source) *model.Model  { return readSymmetric(s, Maximize) }

func readSymmetric(s *source, habit Sense) *model.Model {
	s.skipTitle(s.isNumeric)
	n, count := s.sizes()
	header, spin := s.line, s.overSpins()
	var sum model.Sum
	var listed repeats
	sum.Grow(s.plausible(count))
	diagonal := s.triangle(&sum, s.triples(zeroOrOne, n, count, false), &listed)
	s.expectEnd(count, "entries")
	switch {
	case !s.needsDiagonal || s.remarks.zimpl:
	case !diagonal:
		s.failAt(header, "with no diagonal entry, this could be a graph or a matrix; use --format maxcut or --format biqmac (or --format mqlib, which maximizes, or --format qubist, for spins)")
	case s.numbering.zero > 0:
		s.failAt(s.numbering.zero, "with indices from 0, this could be over spins or bits; use --format qubist, or --format biqmac, in which products count twice")
	}
	m := s.unnamed(n, &sum, habit)
	m.Spin = spin
	listed.check(s, m)
	return m
}

func readORLibrary(s *source) *model.Model {
	s.skipTitle(s.isNumeric)
	fields := s.nextFields()
	if len(fields) != 1 {
		s.fail("expected the number of problems, found %s", found(fields))
	}
	problems := s.count(fields[0], maxRows, "problems")
	if problems == 1 {
		s.options.Problem = max(s.options.Problem, 1)
	}
	if s.options.Problem < 1 || s.options.Problem > problems {
		s.fail("the file holds %d problems; pick one with --problem, from 1 to %d", problems, problems)
	}
	var sum model.Sum
	var size int
	var listed repeats
	spin := s.overSpins()
	for k := 1; k <= problems; k++ {
		n, m := s.sizes()
		if k == s.options.Problem {
			size = n
			s.triangle(&sum, s.triples(1, n, m, false), &listed)
			continue
		}
		for range s.triples(1, n, m, false) {
		}
	}
	s.expectEnd(problems, "problems")
	m := s.unnamed(size, &sum, Maximize)
	m.Spin = spin
	listed.check(s, m)
	return m
}

func readQubist(s *source) *model.Model {
	s.skipTitle(s.isNumeric)
	n, count := s.sizes()
	spin := s.overSpins() || s.options.Vartype == "" && s.remarks.vartype == ""
	var sum model.Sum
	var listed repeats
	var pairs mirror
	sum.Grow(s.plausible(count))
	for t := range s.triples(zeroOrOne, n, count, false) {
		listed.add(s, t)
		pairs.add(t.I, t.J)
		if t.I != t.J && s.options.Triangles == "both" {
			t.Coef = t.Coef.Half()
		}
		addEntry(&sum, t, spin)
	}
	s.expectEnd(count, "entries")
	s.checkOneTriangle(pairs)
	m := s.unnamed(n, &sum, Minimize)
	m.Spin = spin
	listed.check(s, m)
	return m
}
