package lowrank

// branch returns the pair whose merger, either way, promises to raise the bound
// most. The two rows of V must swing together by an angle that is large when
// X_uv is near 0, against two springs in series. A vertex is a stiff spring
// when it has heavy edges and drags many others along. It needs X.
func (s *Solver) branch() merger {
	give := s.factors
	for u := range give {
		var dragged float32
		for _, x := range s.row(int32(u)) {
			dragged += x * x
		}
		give[u] = 1 / (dragged * (abs(s.y[u]) + 0.01))
	}
	best, most := merger{0, 1, true}, float32(-1)
	for v := range int32(s.n) {
		for u, x := range s.row(v)[:v] {
			if score := (1 - abs(x)) / (give[u] + give[v]); score > most {
				best, most = merger{int32(u), v, x > 0}, score
			}
		}
	}
	s.work.Spend(int64(s.n * s.n))
	return best
}
