package format

// A matrix that numpy.save, numpy.savez or scipy.sparse.save_npz wrote. Beside
// it an archive may hold "offset", "vartype", and the linear terms as "linear",
// or as "h" for spins. The variables count from 0, as in Python.

import (
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/format/internal/npy"
	"uqp-presolve.example/uqp/model"
)

// allBytes returns the content of a binary file.
func (s *source) allBytes() []byte {
	s.admitBytes(s.size)
	data := make([]byte, 0, s.size+firstChunk)
	for {
		n, err := s.r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if err == io.EOF {
			s.ended = true
			return data
		}
		s.check(err)
		s.limitHeld(data)
		if len(data) == cap(data) {
			s.admitBytes(2 * int64(len(data)))
			data = slices.Grow(data, len(data))
		}
	}
}

// archive hands out each of its arrays once.
type archive struct {
	*source
	arrays map[string]*npy.Array
}

func (s *source) openArchive() archive {
	a := archive{s, map[string]*npy.Array{}}
	var err error
	switch s.binary {
	case npy.Magic:
		a.arrays["Q"], err = npy.Parse(s.allBytes())
	case npy.ArchiveMagic:
		a.arrays, err = npy.ParseArchive(s.allBytes(), s.admitBytes)
	default:
		s.fail("this is not one of NumPy's files, .npy and .npz")
	}
	s.check(err)
	return a
}

// take returns the array with the first name that any has, or nil.
func (a archive) take(names ...string) *npy.Array {
	for _, name := range names {
		if array := a.arrays[name]; array != nil {
			delete(a.arrays, name)
			return array
		}
	}
	return nil
}

func (a archive) numberAt(array *npy.Array, k int) model.Decimal {
	d, err := array.Decimal(array.At(k))
	if err != nil {
		a.fail("item %d of an array is %v", k, err)
	}
	return d
}

func readNumPy(s *source) *model.Model {
	a := s.openArchive()
	spin := s.overSpins() || a.arrays["h"] != nil || a.arrays["J"] != nil
	if vartype := a.take("vartype"); vartype != nil {
		spin = s.isSpin(vartype.Text())
	}
	linear, offset := a.take("h", "linear"), a.take("offset", "constant")
	n, count, cells := a.matrix()
	s.admitVariables(n)
	s.admitTerms(count)
	for _, name := range slices.Sorted(maps.Keys(a.arrays)) {
		s.warnOnce("array", "the array %q was ignored", name)
	}
	var sum model.Sum
	sum.Grow(count + min(n, 2*count))
	if offset != nil {
		if offset.Len() != 1 {
			s.fail("the offset must be one number, and has the shape %v", offset.Shape)
		}
		sum.Add(model.One, model.One, a.numberAt(offset, 0))
	}
	if linear != nil {
		if linear.Len() != n || s.isGraph() {
			s.fail("the linear terms have the shape %v; a matrix of order %d needs as many, and a graph none", linear.Shape, n)
		}
		for v := range model.Var(n) {
			addEntry(&sum, triple{I: v, J: v, Coef: a.numberAt(linear, int(v))}, spin)
		}
	}
	m := s.gridModel(&sum, cells, spin)
	m.Names = s.numberedNames(n, fromZero)
	return m
}

// matrix returns the order, the number of entries, and the entries.
func (a archive) matrix() (n, count int, cells iter.Seq[triple]) {
	if layout := a.take("format"); layout != nil {
		return a.sparse(layout.Text())
	}
	names := slices.Sorted(maps.Keys(a.arrays))
	q := a.take("Q", "qubo", "J")
	if q == nil && len(names) == 1 {
		q = a.take(names[0])
	}
	if q == nil {
		a.fail("the archive needs one matrix, or one named Q or J, and holds [%.200s]", strings.Join(names, ", "))
	}
	if len(q.Shape) != 2 || q.Shape[0] != q.Shape[1] {
		a.fail("expected a square matrix, found an array of shape %v", q.Shape)
	}
	n = q.Shape[0]
	isZero := func(k int) bool { return !slices.ContainsFunc(q.At(k), func(c byte) bool { return c != 0 }) }
	for k := range q.Len() {
		if !isZero(k) {
			count++
		}
	}
	return n, count, func(yield func(triple) bool) {
		for k := range q.Len() {
			// A matrix and its transpose mean the same, so the order of the items does not matter.
			if !isZero(k) && !yield(triple{I: model.Var(k / n), J: model.Var(k % n), Coef: a.numberAt(q, k)}) {
				return
			}
		}
	}
}

// integers returns an array of indices, which must have a length.
func (a archive) integers(name string, length int) *npy.Array {
	array := a.take(name)
	if array == nil || !array.IsInteger() || array.Len() != length {
		a.fail("a sparse matrix of this size needs %d integers named %q", length, name)
	}
	return array
}

// sparse reads SciPy's layouts. Repeated entries add up, as in SciPy.
func (a archive) sparse(layout string) (n, count int, cells iter.Seq[triple]) {
	at := func(array *npy.Array, k int) int64 { return array.Int(array.At(k)) }
	a.take("_is_array")
	shape, data := a.integers("shape", 2), a.take("data")
	if at(shape, 0) != at(shape, 1) || at(shape, 0) < 0 || data == nil {
		a.fail("expected the data of a square matrix, found one of %d by %d", at(shape, 0), at(shape, 1))
	}
	n, count = int(min(at(shape, 0), maxVariables+1)), data.Len()
	a.limit(n, maxVariables, "variables")
	var place func(k int) (i, j int64)
	switch {
	case layout == "coo" && a.arrays["coords"] != nil && !a.arrays["coords"].Fortran:
		coords := a.integers("coords", 2*count)
		place = func(k int) (i, j int64) { return at(coords, k), at(coords, count+k) }
	case layout == "coo":
		rows, columns := a.integers("row", count), a.integers("col", count)
		place = func(k int) (i, j int64) { return at(rows, k), at(columns, k) }
	case layout == "csr" || layout == "csc":
		starts, columns := a.integers("indptr", n+1), a.integers("indices", count)
		for i := range n + 1 {
			if start := at(starts, i); i == 0 && start != 0 || i == n && start != int64(count) || i > 0 && start < at(starts, i-1) {
				a.fail(`"indptr" must rise from 0 to %d`, count)
			}
		}
		row := 0
		place = func(k int) (i, j int64) {
			for at(starts, row+1) <= int64(k) {
				row++
			}
			return int64(row), at(columns, k)
		}
	case layout == "dia" && len(data.Shape) == 2 && !data.Fortran:
		offsets, width := a.integers("offsets", data.Shape[0]), data.Shape[1]
		place = func(k int) (i, j int64) { return int64(k%width) - at(offsets, k/width), int64(k % width) }
	default:
		a.fail("SciPy's layout %.20q cannot be read; convert the matrix with tocsr()", layout)
	}
	return n, count, func(yield func(triple) bool) {
		for k := range count {
			i, j := place(k)
			outside := min(i, j) < 0 || max(i, j) >= int64(n)
			if outside && layout == "dia" { // the padding of a diagonal
				continue
			} else if outside {
				a.fail("entry %d is at (%d, %d), outside a matrix of order %d", k, i, j, n)
			}
			if !yield(triple{I: model.Var(i), J: model.Var(j), Coef: a.numberAt(data, k)}) {
				return
			}
		}
	}
}
