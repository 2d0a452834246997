package dense

// Thin holds the kernels for float32 matrices with a few columns and a multiple
// of [Block] rows. The assembly keeps a whole row in registers, and trusts the
// row numbers that it is given.
type Thin struct {
	Kernels
	Rank int // the number of columns
	fast *rowKernels
}

type rowKernels struct {
	press        func(grad, v *float32, members *Entry, size int, base, force *float32, count int, penalty float32)
	gather       func(grad, v *float32, entries *Entry, ends *int32, count int)
	dots, spread func(a, b *float32, pairs *Pair, values *float32, count int)
}

// Entry is a multiple of a row.
type Entry struct {
	Row    int32
	Weight float32
}

// Pair names a row of one matrix and a row of another.
type Pair struct{ A, B int32 }

// Sparse is a matrix whose row i is Entries[Ends[i-1]:Ends[i]].
type Sparse struct {
	Entries []Entry
	Ends    []int32
}

// AddRow appends a row.
func (a *Sparse) AddRow(entries []Entry) {
	a.Entries = append(a.Entries, entries...)
	a.Ends = append(a.Ends, int32(len(a.Entries)))
}

// Ranks lists the numbers of columns that have assembly.
func Ranks() []int { return []int{16, 24, 32, 48, 64, 80} }

// Thin returns the kernels for one of the [Ranks].
func (k Kernels) Thin(rank int) Thin {
	if k.assembly == nil {
		return Thin{k, rank, nil}
	}
	return Thin{k, rank, k.rows[rank]}
}

// Row returns row i of v.
func (t Thin) Row(v []float32, i int32) []float32 { return v[int(i)*t.Rank:][:t.Rank] }

func addRow(to []float32, weight float32, from []float32) {
	for ; len(to) >= 4 && len(from) >= 4; to, from = to[4:], from[4:] {
		to[0] += weight * from[0]
		to[1] += weight * from[1]
		to[2] += weight * from[2]
		to[3] += weight * from[3]
	}
}

// Press is the pass of an augmented Lagrangian over constraints |u|^2 >= 1,
// where each u is the sum of size members, an odd number from 3, of the rows of
// v. It sets force to base + penalty (1 - |u|^2), and where that is positive it
// subtracts force times weight times u from each member's row of g.
func (t Thin) Press(g, v []float32, members []Entry, size int, base, force []float32, penalty float32) {
	if len(base) == 0 {
		return
	}
	members, force = members[:size*len(base)], force[:len(base)]
	if t.fast != nil {
		t.fast.press(&g[0], &v[0], &members[0], size, &base[0], &force[0], len(base), penalty)
		return
	}
	u := make([]float32, t.Rank)
	for c := range base {
		clear(u)
		for _, m := range members[c*size:][:size] {
			addRow(u, m.Weight, t.Row(v, m.Row))
		}
		if force[c] = base[c] + penalty*(1-dot(u, u)); force[c] > 0 {
			for _, m := range members[c*size:][:size] {
				addRow(t.Row(g, m.Row), -force[c]*m.Weight, u)
			}
		}
	}
}

// Gather adds A V to G.
func (t Thin) Gather(g []float32, a *Sparse, v []float32) {
	if len(a.Entries) == 0 {
		return
	}
	g = g[:len(a.Ends)*t.Rank]
	if t.fast != nil {
		t.fast.gather(&g[0], &v[0], &a.Entries[0], &a.Ends[0], len(a.Ends))
		return
	}
	var start int32
	for i, end := range a.Ends {
		for _, e := range a.Entries[start:end] {
			addRow(t.Row(g, int32(i)), e.Weight, t.Row(v, e.Row))
		}
		start = end
	}
}

// Dots sets each value to the product of its pair of rows of a and b.
func (t Thin) Dots(a, b []float32, pairs []Pair, values []float32) {
	values = values[:len(pairs)]
	if t.fast != nil && len(pairs) > 0 {
		t.fast.dots(&a[0], &b[0], &pairs[0], &values[0], len(pairs))
		return
	}
	for p, pair := range pairs {
		values[p] = dot(t.Row(a, pair.A), t.Row(b, pair.B))
	}
}

// Spread adds, for each pair, its value times its row of b to its row of a.
func (t Thin) Spread(a, b []float32, pairs []Pair, values []float32) {
	values = values[:len(pairs)]
	if t.fast != nil && len(pairs) > 0 {
		t.fast.spread(&a[0], &b[0], &pairs[0], &values[0], len(pairs))
		return
	}
	for p, pair := range pairs {
		addRow(t.Row(a, pair.A), values[p], t.Row(b, pair.B))
	}
}

// Transpose writes the first n rows of v into the columns of to, whose rows are stride apart.
func (t Thin) Transpose(to, v []float32, n, stride int) {
	for l := 0; l < t.Rank; l += 4 {
		a, b, c, d := to[l*stride:][:n], to[(l+1)*stride:][:n], to[(l+2)*stride:][:n], to[(l+3)*stride:][:n]
		for u := range a {
			from := (*[4]float32)(v[u*t.Rank+l:])
			a[u], b[u], c[u], d[u] = from[0], from[1], from[2], from[3]
		}
	}
}
