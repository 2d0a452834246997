package assignment

// The matrices that keep the rows form an affine space, and the blocks are orthogonal to one another and to its normals.
// So what the projection takes from W is a sum: multipliers of the rows, which come from the sums of W over each line,
// and the negative part of each block.

import "math"

// project finds the blocks and the multipliers of D, and sets dual to what the blocks give.
func (s *splitting) project(negativePart func(m int)) {
	size := s.size
	clear(s.blocks)
	s.kernels.Multiply(s.blocks, s.reflected, s.outerDown, s.rows, s.width, s.order)
	var total float32
	for i := range size {
		for j := range size {
			s.means[i*size+j] = sum(s.byPlace[i*s.width+j*size:][:size]) / float32(size*size)
			total += s.means[i*size+j]
		}
	}
	for m := range s.basis {
		s.readBlock(m)
		negativePart(m)
	}
	s.findMultipliers((total - 1) / float32(size*size))
	clear(s.dual)
	s.kernels.Multiply(s.dual, s.blocks, s.outer, s.rows, s.order, s.width)
}

func sum(v []float32) (total float32) {
	for _, x := range v {
		total += x
	}
	return total
}

// readBlock sets block to that of vector m in W. Since Xu adds up to 0, the direction of all ones is free to stand for the number 1.
func (s *splitting) readBlock(m int) {
	size, n := s.size, float32(s.size)
	clear(s.block)
	border := s.borders[m*size:][:size]
	for k := range size {
		for i := range k + 1 {
			entry := s.blocks[row(i, k)*s.order+m]
			s.block[i*s.order+k], s.block[k*s.order+i] = entry, entry
		}
		border[k] = 0
		for j, weight := range s.basis[m] {
			border[k] += weight * s.means[k*size+j]
		}
	}
	// One shift of each row and column both centres the block and adds its border.
	shifts, root := s.spare[:size], float32(math.Sqrt(float64(size)))
	for i := range shifts {
		shifts[i] = root*border[i] - sum(s.block[i*s.order:][:size])/n
	}
	corner := (1 + s.corners[m] - sum(shifts) - root*sum(border)) / n
	for i, shift := range shifts {
		for k, other := range shifts {
			s.block[i*s.order+k] += shift + other + corner
		}
	}
}

// writeBlock takes block apart into its corner, its border and its centred entries.
func (s *splitting) writeBlock(m int) {
	size, n := s.size, float32(s.size)
	means, root := s.spare[:size], float32(math.Sqrt(float64(size)))
	for i := range means {
		means[i] = sum(s.block[i*s.order:][:size]) / n
	}
	corner := sum(means)
	s.corners[m] += relaxation * (corner - s.corners[m])
	for k := range size {
		s.borders[m*size+k] = root * (means[k] - corner/n)
		for i := range k + 1 {
			s.blocks[row(i, k)*s.order+m] = s.block[i*s.order+k] - means[i] - means[k] + corner/n
		}
	}
}

// findMultipliers turns the sums of W into the multipliers. With the projection O on the normals
// of the rows, their part of D is H + H', where H = (I - O/2) W O. Excess is that of the mean entry of W.
func (s *splitting) findMultipliers(excess float32) {
	size, n := s.size, float32(s.size)
	for k := range size {
		s.halveNormal(s.byItem[k*size:], size*size, 1)
		s.halveNormal(s.byPlace[k:], s.width, size)
	}
	for i := range size {
		for j := range size {
			shift := excess / 2
			for m, u := range s.basis {
				shift += s.borders[m*size+i] * u[j] / n
			}
			for l := range size {
				s.byPlace[i*s.width+j*size+l] += shift
				s.across[i*s.width+l*size+j] = s.byPlace[i*s.width+j*size+l]
			}
		}
	}
}

// halveNormal takes the sums over one line, whose entry for cell (i, j) is at i down + j across, to a column of H.
func (s *splitting) halveNormal(sums []float32, down, across int) {
	size, n := s.size, float32(s.size)
	ofItem, ofPlace := s.spare[:size], s.square[:size]
	clear(ofPlace)
	for i := range ofItem {
		var total float32
		for j := range ofPlace {
			entry := sums[i*down+j*across]/n - s.means[i*size+j]
			sums[i*down+j*across] = entry
			total += entry
			ofPlace[j] += entry
		}
		ofItem[i] = total
	}
	mean := sum(ofItem) / n
	for i, total := range ofItem {
		for j, other := range ofPlace {
			sums[i*down+j*across] -= ((total+other)/2 - mean) / n
		}
	}
}

// signScales speed up the Newton-Schulz iteration. Each is the best for the eigenvalues that the ones before it have left.
func signScales() [signSteps]float32 {
	return [...]float32{1.72, 1.71, 1.69, 1.63, 1.48, 1.24, 1.05, 1}
}

// roughNegativePart replaces block B by (B - B sign B) / 2, where products of matrices approximate the sign.
func (s *splitting) roughNegativePart() {
	k, n := s.kernels, s.order
	norm := float32(math.Sqrt(float64(k.Dot(s.block, s.block))))
	if norm == 0 {
		return
	}
	sign, next := s.sign, s.spare
	clear(sign)
	k.Add(sign, sign, 1/norm, s.block)
	for _, scale := range signScales() {
		clear(s.square)
		k.Multiply(s.square, sign, sign, n, n, n)
		k.Add(s.square, s.square, -scale*scale*scale/2-1, s.square)
		for i := range n {
			s.square[i*n+i] += 3 * scale / 2
		}
		clear(next)
		k.Multiply(next, sign, s.square, n, n, n)
		sign, next = next, sign
	}
	clear(next)
	k.Multiply(next, s.block, sign, n, n, n)
	k.Add(s.block, s.block, -1, next)
	k.Add(s.block, s.block, -0.5, s.block)
}
