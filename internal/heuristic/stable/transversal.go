package stable

// Where few more cliques partition the graph than the best set has vertices, a better set takes one
// vertex of nearly each. Graphs that encode a choice for each of some variables are like that. This search
// holds a vertex of every clique, and lowers the number of edges between them: it takes such an edge
// at random, and moves the end that has rested longer to the best other vertex of its clique. If that
// adds edges, the other end may move instead, unless it has just done so.

import (
	"math"
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/conflict"
)

const (
	// mostVertices limits the matrix, which has a byte for each pair.
	mostVertices = 4096
	// A count is a byte, and eight of them are added at once.
	mostCliques  = math.MaxUint8
	countsInWord = 8

	// A partition is worth a search if it has one more clique for every so many vertices of the best set.
	spareCliques = 8
	// The first spells each begin by looking for a partition.
	partitionTrials = 8
	// The search gets this many moves for each push.
	movesPerPush = 8

	moveTicks = 150
	edgeTicks = 2 * budget.Scatter // its two entries of the matrix
)

// transversal numbers the vertices clique by clique, and calls those numbers seats.
type transversal struct {
	rng    *rand.Rand
	vertex []int32 // by seat
	first  []int   // the first seat of each clique, and then the end
	words  int
	matrix []uint64 // a row of bytes for each seat: 1 for its neighbours in other cliques

	held    []int    // the seat of each clique
	counts  []uint64 // a byte for each seat: its neighbours that are held
	edges   [][2]int // the pairs of cliques whose seats are neighbours
	movedAt []int64
	clock   int64
}

// partition returns cliques that hold each vertex of positive weight once, or nil if it needs more than the given number.
// Each grows by the candidate that has the most neighbours among the candidates.
func partition(g *conflict.Graph, most int, rng *rand.Rand, work *budget.Budget) (cliques [][]int32) {
	isTaken, mark := make([]bool, len(g.Weight)), make([]int32, len(g.Weight))
	var stamp int32
	markAll := func(vertices []int32) {
		stamp++
		for _, v := range vertices {
			mark[v] = stamp
		}
	}
	grow := func(v int32) (clique []int32) {
		candidates := slices.DeleteFunc(slices.Clone(g.Neighbours[v]), func(u int32) bool { return isTaken[u] || g.Weight[u] <= 0 })
		for clique = append(clique, v); len(candidates) > 0 && !work.Cancelled(); clique = append(clique, v) {
			markAll(candidates)
			mostShared := -1
			for _, u := range candidates {
				shared := 0
				for _, w := range g.Neighbours[u] {
					if mark[w] == stamp {
						shared++
					}
				}
				if shared > mostShared {
					v, mostShared = u, shared
				}
				work.Spend(int64(len(g.Neighbours[u])))
			}
			markAll(g.Neighbours[v])
			candidates = slices.DeleteFunc(candidates, func(u int32) bool { return mark[u] != stamp })
		}
		return clique
	}
	for _, v := range rng.Perm(len(g.Weight)) {
		if isTaken[v] || g.Weight[v] <= 0 {
			continue
		} else if len(cliques) == most {
			return nil
		}
		clique := grow(int32(v))
		for _, u := range clique {
			isTaken[u] = true
		}
		cliques = append(cliques, clique)
	}
	return cliques
}

func newTransversal(g *conflict.Graph, cliques [][]int32, rng *rand.Rand, work *budget.Budget) *transversal {
	t := &transversal{rng: rng, vertex: slices.Concat(cliques...), first: []int{0}, movedAt: make([]int64, len(cliques))}
	t.words = (len(t.vertex) + countsInWord - 1) / countsInWord
	t.matrix, t.counts = make([]uint64, len(t.vertex)*t.words), make([]uint64, t.words)
	seatOf := slices.Repeat([]int{-1}, len(g.Weight))
	for seat, v := range t.vertex {
		seatOf[v] = seat
	}
	for c, clique := range cliques {
		from, to := t.first[c], t.first[c]+len(clique)
		for _, v := range clique {
			for _, u := range g.Neighbours[v] {
				if seat := seatOf[u]; seat >= 0 && (seat < from || seat >= to) {
					t.row(seatOf[v])[seat/countsInWord] |= 1 << (seat % countsInWord * 8)
				}
			}
		}
		t.first, t.held = append(t.first, to), append(t.held, from)
		for k, word := range t.row(from) {
			t.counts[k] += word
		}
		t.listEdges(c)
	}
	work.Spend(int64(len(t.matrix) + edgeTicks*g.Edges))
	return t
}

func (t *transversal) row(seat int) []uint64 { return t.matrix[seat*t.words:][:t.words] }

func byteAt(words []uint64, seat int) uint8 {
	return uint8(words[uint(seat)/countsInWord] >> (uint(seat) % countsInWord * 8))
}

// listEdges adds the edges at a clique.
func (t *transversal) listEdges(c int) {
	row, left := t.row(t.held[c]), byteAt(t.counts, t.held[c])
	for other := 0; left > 0; other++ {
		if byteAt(row, t.held[other]) > 0 {
			t.edges = append(t.edges, [2]int{c, other})
			left--
		}
	}
}

// bestSeat returns another seat of a clique that has the fewest held neighbours, and how many edges that adds.
// Where there is no other, it returns the same and more edges than any move adds.
func (t *transversal) bestSeat(c int) (seat, added int) {
	const countShift, tieBits, scramble = 32, 0xffff_ffff &^ (mostVertices - 1), 0x9e3779b97f4a7c15
	held, noise := t.held[c], t.rng.Uint64()|1
	least := 2*mostCliques<<countShift | uint64(held)
	for _, span := range [...][2]int{{t.first[c], held}, {held + 1, t.first[c+1]}} {
		for at := span[0]; at < span[1]; at++ {
			noise *= scramble
			least = min(least, uint64(byteAt(t.counts, at))<<countShift|noise>>countShift&tieBits|uint64(at))
		}
	}
	return int(least % mostVertices), int(least>>countShift) - int(byteAt(t.counts, held))
}

// step moves one end of an edge, of which there must be some. It returns its ticks.
func (t *transversal) step() int64 {
	edge := t.edges[t.rng.IntN(len(t.edges))]
	c, other := edge[0], edge[1]
	if t.movedAt[c] > t.movedAt[other] {
		c, other = other, c
	}
	seat, added := t.bestSeat(c)
	if added > 0 && (t.movedAt[other] != t.clock || seat == t.held[c]) {
		if second, fewer := t.bestSeat(other); fewer < added || fewer == added && t.rng.IntN(2) == 0 {
			c, seat = other, second
		}
	}
	t.clock++
	t.movedAt[c] = t.clock
	counts, gone, come := t.counts, t.row(t.held[c])[:len(t.counts)], t.row(seat)[:len(t.counts)]
	for k := range counts {
		counts[k] += come[k] - gone[k]
	}
	t.held[c] = seat
	t.edges = slices.DeleteFunc(t.edges, func(e [2]int) bool { return e[0] == c || e[1] == c })
	t.listEdges(c)
	return int64(moveTicks + t.words/2 + len(t.held)/2 + budget.Add*(t.first[c+1]-t.first[c]))
}

// tryPartition looks for a partition that is worth a search, or for one with fewer cliques than the present.
func (s *Search) tryPartition(work *budget.Budget) {
	size := int(s.bestValue / s.weight)
	most := min(size+size/spareCliques+1, mostCliques)
	if s.transversal != nil {
		most = len(s.transversal.held) - 1
	}
	s.partitionsLeft--
	if cliques := partition(s.Graph, most, s.rng, work); cliques != nil && !work.Cancelled() {
		s.transversal = newTransversal(s.Graph, cliques, s.rng, work)
	} else if s.transversal == nil {
		s.partitionsLeft = 0
	}
}

// moveTransversal makes one move, unless the best set has a vertex of every clique.
// Where the held vertices, less one for each edge, beat that set, it pushes them all.
func (s *Search) moveTransversal() {
	t := s.transversal
	if int64(len(t.held)-len(t.edges))*s.weight > s.bestValue {
		for _, seat := range t.held {
			if v := t.vertex[seat]; !s.chosen[v] {
				s.push(v)
			}
		}
		s.noteValue()
	}
	if int64(len(t.held))*s.weight <= s.bestValue {
		s.transversal, s.partitionsLeft = nil, 0
		return
	}
	s.ticks += t.step()
}

// commonWeight returns the weight of all vertices that have a positive one, or 0 if they differ.
func commonWeight(g *conflict.Graph) (common int64) {
	for _, weight := range g.Weight {
		if weight > 0 && common > 0 && weight != common {
			return 0
		}
		common = max(common, weight)
	}
	return common
}
