package dense

// strip adds alpha A B to C, where A has [Block] rows and depth columns and B has
// width columns. The rows of B and C are contiguous.
func strip[T float32 | float64](c, a, b view[T], depth, width int, alpha T) {
	for i := range Block {
		for j := 0; j < width; j += 4 {
			var s0, s1, s2, s3 T
			for l := range depth {
				x, from := a.data[i*a.down+l*a.across], (*[4]T)(b.data[l*b.down+j:])
				s0, s1, s2, s3 = s0+x*from[0], s1+x*from[1], s2+x*from[2], s3+x*from[3]
			}
			to := (*[4]T)(c.data[i*c.down+j:])
			to[0], to[1], to[2], to[3] = to[0]+alpha*s0, to[1]+alpha*s1, to[2]+alpha*s2, to[3]+alpha*s3
		}
	}
}

// mustHold panics unless the view holds a matrix of the given size.
func (v view[T]) mustHold(rows, columns int) { _ = v.data[(rows-1)*v.down+(columns-1)*v.across] }

func (k Kernels) stripSingle(c, a, b view[float32], depth, width int) {
	c.mustHold(Block, width)
	a.mustHold(Block, depth)
	b.mustHold(depth, width)
	if k.assembly == nil {
		strip(c, a, b, depth, width, 1)
		return
	}
	k.single(&c.data[0], 4*c.down, &a.data[0], 4*a.down, 4*a.across, &b.data[0], 4*b.down, depth, 4*width, 1)
}

func (k Kernels) stripDouble(c, a, b view[float64], depth, width int, alpha float64) {
	c.mustHold(Block, width)
	a.mustHold(Block, depth)
	b.mustHold(depth, width)
	if k.assembly == nil {
		strip(c, a, b, depth, width, alpha)
		return
	}
	k.double(&c.data[0], 8*c.down, &a.data[0], 8*a.down, 8*a.across, &b.data[0], 8*b.down, depth, 8*width, alpha)
}

// stripTransposed is strip for the transpose of a, where all three are parts of
// matrices with n columns.
func (k Kernels) stripTransposed(c, a, b []float64, n, depth, width int, alpha float64) {
	if depth > 0 {
		k.stripDouble(view[float64]{c, n, 1}, view[float64]{a, 1, n}, view[float64]{b, n, 1}, depth, width, alpha)
	}
}

// GramStrip sets c, without gaps, to the first [Block] rows of A'A. The depth rows of A are stride apart, and have width columns.
func (k Kernels) GramStrip(c, a []float64, stride, depth, width int) {
	clear(c[:Block*width])
	k.stripDouble(view[float64]{c, width, 1}, view[float64]{a, 1, stride}, view[float64]{a, stride, 1}, depth, width, 1)
}

// eliminate sets row to scale times (row - the sum over l < depth of
// factors[l n] times the row that starts at above[l n]).
func (k Kernels) eliminate(row, factors, above []float64, n, depth int, scale float64) {
	if k.assembly != nil {
		k.subtract(&row[0], &factors[0], &above[0], 8*n, depth, 8*len(row), scale)
		return
	}
	for j, x := range row {
		for l := range depth {
			x -= factors[l*n] * above[l*n+j]
		}
		row[j] = x * scale
	}
}

// Multiply adds A B to C, where A is m by depth and B is depth by n, and each
// is stored without gaps. Both m and n are multiples of [Block].
func (k Kernels) Multiply(c, a, b []float32, m, depth, n int) {
	for i := 0; i < m; i += Block {
		k.stripSingle(view[float32]{c[i*n:], n, 1}, view[float32]{a[i*depth:], depth, 1}, view[float32]{b, n, 1}, depth, n)
	}
}
