package stable

// A reduction among the candidates, for vertices that only the graph constrains. If the
// neighbours of u form a clique and none weighs more than u, then swapping any of them for u
// keeps a stable set stable and no worse. So u is taken. Neither it nor they are branched
// on below, so the swap never leads from one part to another.

// sparseDegree is the mean degree among the candidates up to which the reduction pays.
const sparseDegree = 8

// reduce takes candidates and removes their neighbours. It returns what they gain.
func (w *walk) reduce(candidates bitset) (gain int64) {
	g := &w.graph
	if n := len(g.vertex); 2*g.edges*candidates.count() > sparseDegree*n*n {
		return 0
	}
	pending := w.scratch
	copy(pending, candidates)
	for again := true; again && !w.work.Exhausted(); {
		again = false
		for u := range pending.all() {
			pending.remove(u)
			if !candidates.has(u) || !w.leads(u, candidates) {
				continue
			}
			w.taken = append(w.taken, g.vertex[u])
			gain += g.weight[u]
			candidates.remove(u)
			for place, word := range g.neighbours(u) {
				word &= candidates[place]
				candidates[place] ^= word
				for ; word != 0; word &= word - 1 {
					pending.addAll(g.neighbours(lowest(place, word)))
					again = true
				}
			}
		}
	}
	return gain
}

// leads reports whether u can stand in for all its neighbours among the candidates.
func (w *walk) leads(u int32, candidates bitset) bool {
	g := &w.graph
	if !g.plain[u] || g.weight[u] <= 0 {
		return false
	}
	for place, word := range g.neighbours(u) {
		for word &= candidates[place]; word != 0; word &= word - 1 {
			v := lowest(place, word)
			w.work.Spend(int64(15 + len(candidates)))
			if !g.plain[v] || g.weight[v] > g.weight[u] || !g.encloses(v, u, candidates) {
				return false
			}
		}
	}
	return true
}

// encloses reports whether each candidate next to u is v or next to v.
func (g *subgraph) encloses(v, u int32, candidates bitset) bool {
	outer := g.neighbours(v)
	for k, word := range g.neighbours(u) {
		word &= candidates[k] &^ outer[k]
		if word != 0 && (word&(word-1) != 0 || lowest(k, word) != v) {
			return false
		}
	}
	return true
}
