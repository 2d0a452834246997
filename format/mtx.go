package format

// Matrix Market names no objective. We minimize x'Ax, so an entry off the
// diagonal counts twice in a symmetric file and once in a general one.

import (
	"bytes"
	"iter"
	"strings"

	"uqp-presolve.example/uqp/model"
)

const marketBanner = "%%MatrixMarket"

func opensMarket(line []byte) bool {
	line = trimLeft(line)
	return is(line[:min(len(line), len(marketBanner))], marketBanner)
}

// banner returns the words of a Matrix Market banner and moves past it. It
// returns nil for any other file.
func (s *source) banner() []string {
	var words []string
	lines := peek(s, func() int {
		for k := 1; k <= 2*maxTitle; k++ {
			line, _ := s.rawLine()
			if opensMarket(line) {
				words = strings.Fields(string(bytes.ToLower(opening(line))))
				return k
			}
			if len(line) > 0 && isDigit(line[0]) {
				break
			}
		}
		return 0
	})
	for range lines {
		s.rawLine()
	}
	return words
}

// market is a square matrix whose entries are still to be read.
type market struct {
	n, count  int
	symmetric bool
	entries   iter.Seq[triple]
}

func (s *source) openMarket(banner []string) market {
	if len(banner) != 5 || banner[1] != "matrix" {
		s.fail("expected %q, a layout, a field and a symmetry", marketBanner+" matrix")
	}
	for k, choices := range [][]string{{"coordinate", "array"}, {"real", "double", "integer", "pattern"}, {"general", "symmetric"}} {
		if word := []byte(banner[k+2]); !is(word, choices...) {
			s.fail("expected %s, found %s", strings.Join(choices, " or "), quote(word))
		}
	}
	sizes, sparse := s.nextFields(), banner[2] == "coordinate"
	if sparse && len(sizes) != 3 || !sparse && len(sizes) != 2 {
		s.fail("expected the size of the matrix, found %s", found(sizes))
	}
	a := market{n: s.count(sizes[0], maxVariables, "variables"), symmetric: banner[4] == "symmetric"}
	if columns := s.count(sizes[1], maxVariables, "variables"); columns != a.n {
		s.fail("the matrix must be square, and is %d by %d", a.n, columns)
	}
	s.admitVariables(a.n)
	if sparse {
		a.count = s.count(sizes[2], maxTerms, "terms")
		s.admitTerms(a.count)
		a.entries = s.triples(1, a.n, a.count, banner[3] == "pattern")
		return a
	}
	if a.count = a.n * a.n; a.symmetric {
		a.count = a.n * (a.n + 1) / 2
	}
	s.limit(a.count, maxTerms, "terms")
	a.entries = s.byColumns(model.Var(a.n), a.symmetric)
	return a
}

// byColumns yields a dense matrix, or its lower triangle, column by column.
func (s *source) byColumns(n model.Var, triangle bool) iter.Seq[triple] {
	return func(yield func(triple) bool) {
		in := stream{source: s}
		for j := range n {
			first := model.Var(0)
			if triangle {
				first = j
			}
			for i := first; i < n; i++ {
				word := in.field()
				if word == nil {
					s.fail("expected the entry in row %d and column %d, found the end of the file", i+1, j+1)
				}
				t := triple{I: i, J: j, Coef: s.number(word)}
				if t.Coef.Sign() == 0 {
					continue
				}
				s.admitTerm()
				if !yield(t) {
					return
				}
			}
		}
		if len(in.pending) > 0 {
			s.fail("found %s after the last entry", joined(in.pending))
		}
	}
}

func readMarket(s *source) *model.Model {
	a := s.openMarket(s.banner())
	var sum model.Sum
	sum.Grow(s.plausible(a.count))
	spin := s.overSpins()
	if a.symmetric {
		s.triangle(&sum, a.entries, new(repeats))
	} else {
		for t := range a.entries {
			addEntry(&sum, t, spin)
		}
	}
	s.expectEnd(a.count, "entries")
	m := s.unnamed(a.n, &sum, Minimize)
	m.Spin = spin
	return m
}
