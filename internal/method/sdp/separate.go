package sdp

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const cutTicks = 40

// separator holds X = VV' and looks for cuts that it violates.
type separator struct {
	x, transposed []float32
	stride        int
	tags          []int32
	sum           []float32 // the sum of the signed rows of X of the members of a cut
	kept, found   []cut     // a found cut holds its violation in place of a force
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// opposing returns the vertex, with the sign that is opposite to that of x.
func opposing(vertex int32, x float32) signed {
	return signed(2*vertex+1) - signed(math.Float32bits(x)>>31)
}

func (s *separator) row(u int32) []float32 { return s.x[int(u)*s.stride:][:s.stride] }

// gram computes X.
func (s *Solver) gram() {
	rank := s.thin.Rank
	s.stride = dense.Pad(s.n, dense.Lanes)
	s.x, s.transposed = dense.Zeros(s.x, s.padded*s.stride), dense.Zeros(s.transposed, rank*s.stride)
	s.tags, s.sum = dense.Zeros(s.tags, s.stride), dense.Zeros(s.sum, s.stride)
	for u := range s.tags {
		s.tags[u] = dense.Barred
	}
	for u := range s.n {
		s.tags[u] = int32(u)
	}
	s.thin.Transpose(s.transposed, s.v, s.n, s.stride)
	s.thin.Multiply(s.x, s.v, s.transposed, s.padded, rank, s.stride)
	s.spendRows(s.padded * (s.stride + 40))
}

// separate replaces the slack cuts by violated ones. It needs X.
func (s *Solver) separate() {
	s.kept, s.found = s.pool.active(s.kept[:0], leastForce), s.found[:0]
	s.findTriangles()
	s.found = keepWorst(s.found, int(trianglesPerVertex*float64(s.n)), func(c *cut) float32 { return c.force })
	s.findLarger(5, int(pentagonTrials*float64(s.n+s.n*min(s.n, trialsOrder)/trialsOrder)))
	s.findLarger(7, int(heptagonTrials*float64(s.n)))
	s.renewPool()
	s.separateProducts()
}

// renewPool makes the pool the cuts that were kept or found.
func (s *Solver) renewPool() {
	s.pool.reset(len(s.kept) + len(s.found))
	for i := range s.kept {
		s.pool.add(&s.kept[i])
	}
	for i := range s.found {
		if c := &s.found[i]; c.normalize() {
			c.force = 0
			s.pool.add(c)
		}
	}
	s.work.Spend(int64(cutTicks * s.pool.count))
}

// findTriangles finds the worst triangle on each pair. A
// violated triangle has a pair with |X_uv| > 1/3.
func (s *Solver) findTriangles() {
	for u := int32(0); int(u) < s.n && !s.late(); u++ {
		s.findTrianglesAt(u, u)
	}
}

// findTrianglesAt does so for the pairs of u with the vertices below an end.
func (s *Solver) findTrianglesAt(u, end int32) {
	xu, tried := s.row(u), 0
	for v, x := range xu[:end] {
		if abs(x) < 1./3 || int32(v) == u {
			continue
		}
		tried++
		second, xv := opposing(int32(v), x), s.row(int32(v))
		w := s.thin.Peak(xu, second.weight(), xv, s.tags)
		pull := xu[w] + second.weight()*xv[w]
		if violation := 2 * (abs(x) + abs(pull) - 1); violation > leastViolation {
			s.found = append(s.found, cut{[largestCut]signed{sign(u, true), second, opposing(w, pull)}, 3, violation})
		}
	}
	s.work.Spend(int64(budget.Add*s.n + tried*(budget.Append+s.stride/floatsPerTick)))
}

// keepWorst moves the count items with about the largest violations to the front, and returns them.
func keepWorst[T any](items []T, count int, violation func(*T) float32) []T {
	if len(items) <= count {
		return items
	}
	const buckets = 256
	bucket := func(item *T) int { return int(min(buckets-1, violation(item)*buckets)) }
	var sizes [buckets]int
	for i := range items {
		sizes[bucket(&items[i])]++
	}
	last := buckets - 1
	for ; sizes[last] < count; last-- {
		count -= sizes[last]
	}
	worst := items[:0]
	for i := range items {
		b := bucket(&items[i])
		if b == last {
			count--
		}
		if b > last || b == last && count >= 0 {
			worst = append(worst, items[i])
		}
	}
	return worst
}

// findLarger looks for cuts of a size by local search. Each trial starts from the
// stronger of two active cuts that are no larger, if there are any, and brings in a new vertex.
func (s *Solver) findLarger(size, trials int) {
	seeds := len(s.kept)
	for seeds > 0 && int(s.kept[seeds-1].size) > size {
		seeds--
	}
	if s.n <= size {
		return
	}
	for trial := 0; trial < trials && !s.late(); trial++ {
		c := cut{size: 1, members: [largestCut]signed{sign(s.rng.Int32N(int32(s.n)), true)}}
		if seeds > 0 {
			c = s.kept[s.rng.IntN(seeds)]
			if rival := &s.kept[s.rng.IntN(seeds)]; rival.force > c.force {
				c = *rival
			}
		}
		if int(c.size) == size {
			c.members[s.rng.IntN(size)] = c.members[size-1]
			c.size--
		}
		moves := s.grow(&c, size)
		moves += s.improve(&c)
		s.work.Spend(int64(moves * (budget.Append + s.stride/floatsPerTick)))
		if c.force > leastViolation {
			s.found = append(s.found, c)
		}
	}
}

func (s *Solver) enter(m signed) {
	s.thin.Add(s.sum, s.sum, m.weight(), s.row(m.vertex()))
	s.tags[m.vertex()] = dense.Barred
}

// newcomer returns the vertex that pulls most on the sum, among a random class of
// them. One drawn blindly rarely has anything to do with a cut in a sparse graph.
func (s *Solver) newcomer() int32 {
	best, most := s.rng.IntN(min(s.n, newcomerClasses)), float32(0)
	for u := best; u < s.n; u += newcomerClasses {
		if pull := abs(s.sum[u]); pull > most && s.tags[u] != dense.Barred {
			best, most = u, pull
		}
	}
	return int32(best)
}

// grow fills a cut with a newcomer and then greedily, and returns the number of moves.
func (s *Solver) grow(c *cut, size int) int {
	clear(s.sum)
	for _, m := range c.members[:c.size] {
		s.enter(m)
	}
	for u := s.newcomer(); int(c.size) < size; c.size++ {
		if s.tags[u] == dense.Barred {
			u = s.thin.Peak(s.sum, 0, s.sum, s.tags)
		}
		c.members[c.size] = opposing(u, s.sum[u])
		s.enter(c.members[c.size])
	}
	return size + 1
}

// improve exchanges members for better ones, sets the violation of the cut, and
// returns the number of moves tried.
func (s *Solver) improve(c *cut) (moves int) {
	members := c.members[:c.size]
	for at, calm := 0, 0; calm < len(members) && moves < sweeps*len(members); moves++ {
		old := members[at]
		weight, row := old.weight(), s.row(old.vertex())
		u := s.thin.Peak(s.sum, -weight, row, s.tags)
		calm++
		if pull := s.sum[u] - weight*row[u]; abs(pull) > 1.001-weight*s.sum[old.vertex()] {
			s.thin.Add(s.sum, s.sum, -weight, row)
			s.tags[old.vertex()] = old.vertex()
			members[at], calm = opposing(u, pull), 1
			s.enter(members[at])
		}
		if at++; at == len(members) {
			at = 0
		}
	}
	c.force = 1
	for _, m := range members {
		c.force -= m.weight() * s.sum[m.vertex()]
		s.tags[m.vertex()] = m.vertex()
	}
	return moves
}
