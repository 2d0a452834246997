package format

// Variables that a file only numbers are named by x and their number.

import (
	"strconv"

	"uqp-presolve.example/uqp/model"
)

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

// zeroOrOne is the first index of a file that counts from 1, unless it uses 0.
const zeroOrOne = -1

// numbering holds a line with the index 0, and one with the index n, or 0 for none.
type numbering struct{ zero, last int }

// sawEnd records this line as one with the index 0, or with the index n.
func (s *source) sawEnd(line *int, n int) {
	*line = s.line
	if s.numbering.zero > 0 && s.numbering.last > 0 {
		s.fail("the indices 0 and %d both occur, and the header announces %d variables%s", n, n, s.hint)
	}
}

// listedIndex is [source.index], except that first may be zeroOrOne. The index 0
// then takes the place of n, which such a file leaves free, until [source.unnamed].
func (s *source) listedIndex(word []byte, first, n int) model.Var {
	if first != zeroOrOne {
		return s.index(word, first, n)
	}
	if i, ok := s.whole(word); ok && i == 0 && n > 0 {
		s.sawEnd(&s.numbering.zero, n)
		return model.Var(n - 1)
	}
	v := s.index(word, 1, n)
	if int(v) == n-1 {
		s.sawEnd(&s.numbering.last, n)
	}
	return v
}

// unnamed returns the model over x1 to xn, or from x0, of a file that states no sense.
func (s *source) unnamed(n int, sum *model.Sum, habit Sense) *model.Model {
	m, index := &model.Model{}, fromOne
	if s.numbering.zero > 0 {
		index = fromZero
		m.SetObjective(sum, false)
		sum.Add(model.One, model.One, exactly(m.Scale.Offset))
		for t := range objectiveTerms(m) {
			sum.Add((t.I+1)%model.Var(n), (t.J+1)%model.Var(n), t.Coef)
		}
	}
	s.setObjective(m, sum, habit, false)
	m.Names = s.numberedNames(n, index)
	return m
}
