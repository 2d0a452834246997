package format

// Biq Mac, MQLib, OR-Library and Max-Cut files share one shape: "n m", then m
// lines "i j v" with indices from 1. In the first three the lines are one
// triangle of a symmetric Q in x'Qx, so v adds 2 v x_i x_j, or v x_i on the
// diagonal. In a graph it adds v (x_i + x_j - 2 x_i x_j).

import (
	"iter"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// triple is an entry of a matrix.
type triple = model.ExactTerm

// numbered returns the name "x" plus each index, cut from one string.
func numbered(n int, index func(k int) int) []string {
	if n == 0 {
		return nil
	}
	text := make([]byte, 0, n*(1+len(strconv.Itoa(index(n-1)))))
	for k := range n {
		text = strconv.AppendInt(append(text, 'x'), int64(index(k)), 10)
	}
	names, rest := make([]string, n), string(text)
	for k := range names {
		end := 2
		for end < len(rest) && rest[end] != 'x' {
			end++
		}
		names[k], rest = rest[:end], rest[end:]
	}
	return names
}

func fromZero(k int) int { return k }
func fromOne(k int) int  { return k + 1 }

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
		width := 3
		for k := range m {
			if t, length := plainTriple(s.buffer[s.next:], first, n); length > 0 && width == 3 {
				s.next, s.line = s.next+length, s.line+1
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
				s.fail("expected entry %d of %d, with %d numbers, found %s", k+1, m, width, found(fields))
			}
			t := triple{I: s.index(fields[0], first, n), J: s.index(fields[1], first, n), Coef: model.Int(1)}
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
		s.fail("found %s after the %d %s that the header announces", joined(fields), count, what)
	}
}

// triangle adds entries of a symmetric matrix to sum, and reports whether any
// was on the diagonal.
func (s *source) triangle(sum *model.Sum, entries iter.Seq[triple]) (diagonal bool) {
	var pairs mirror
	for t := range entries {
		if t.I == t.J {
			diagonal = true
		} else {
			t.Coef = s.mirrored(t.Coef)
			pairs.add(t.I, t.J)
		}
		sum.Add(t.I, t.J, t.Coef)
	}
	s.checkOneTriangle(pairs)
	return diagonal
}

// unnamed returns the model over x1 to xn of a file that states no sense.
func (s *source) unnamed(n int, sum *model.Sum, habit Sense) *model.Model {
	m := &model.Model{}
	s.setObjective(m, sum, habit, false)
	m.Names = numbered(n, fromOne)
	return m
}

func readBiqMac(s *source) *model.Model { return readSymmetric(s, Minimize) }
func readMQLib(s *source) *model.Model  { return readSymmetric(s, Maximize) }

func readSymmetric(s *source, habit Sense) *model.Model {
	s.skipTitle(s.isNumeric)
	n, m := s.sizes()
	header := s.line
	var sum model.Sum
	sum.Grow(s.plausible(m))
	if diagonal := s.triangle(&sum, s.triples(1, n, m, false)); s.needsDiagonal && !diagonal {
		s.failAt(header, "with no diagonal entry, this could be a graph or a matrix; use --format maxcut or --format biqmac (or --format mqlib, which maximizes)")
	}
	s.expectEnd(m, "entries")
	return s.unnamed(n, &sum, habit)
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
	for k := 1; k <= problems; k++ {
		n, m := s.sizes()
		if k == s.options.Problem {
			size = n
			s.triangle(&sum, s.triples(1, n, m, false))
			continue
		}
		for range s.triples(1, n, m, false) {
		}
	}
	s.expectEnd(problems, "problems")
	return s.unnamed(size, &sum, Maximize)
}

// openGraph reads the header of an edge list, or of an adjacency matrix in
// Matrix Market format.
func (s *source) openGraph() (n, m int, edges iter.Seq[triple]) {
	if banner := s.banner(); banner != nil {
		a := s.openMarket(banner)
		return a.n, a.count, a.entries
	}
	s.skipTitle(s.isNumeric)
	n, m = s.sizes()
	return n, m, s.triples(1, n, m, true)
}

func readMaxCut(s *source) *model.Model {
	n, m, edges := s.openGraph()
	var sum model.Sum
	var pairs mirror
	sum.Grow(s.plausible(m) + s.plausible(n))
	// Degrees are added in batches, so that their cache misses overlap.
	batch := make([]triple, 0, min(m, 128))
	flush := func() {
		for _, t := range batch {
			sum.Add(t.I, t.I, t.Coef)
			sum.Add(t.J, t.J, t.Coef)
		}
		batch = batch[:0]
	}
	for t := range edges {
		if t.I == t.J {
			s.warnOnce("loop", "a loop is never cut and was ignored; if this is a matrix, use --format biqmac")
			continue
		}
		if s.options.Triangles == "both" {
			t.Coef = t.Coef.Half()
		}
		pairs.add(t.I, t.J)
		sum.Add(t.I, t.J, t.Coef.Add(t.Coef).Neg())
		if batch = append(batch, t); len(batch) == cap(batch) {
			flush()
		}
	}
	flush()
	s.checkOneTriangle(pairs)
	s.expectEnd(m, "edges")
	return s.unnamed(n, &sum, Maximize)
}
