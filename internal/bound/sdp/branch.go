package sdp

// branch returns the pair whose merger, either way, promises to raise the bound
// most. The two rows of V must swing together by an angle that is large when
// X_uv is near 0, against two springs in series. It needs X.
func (s *Solver) branch() merger {
	give := s.gives()
	best, most := merger{0, 1, true}, float32(-1)
	for v := range int32(s.n) {
		for u, x := range s.row(v)[:v] {
			if score := (1 - abs(x)) / (give[u] + give[v]); score > most {
				best, most = merger{int32(u), v, x > 0}, score
			}
		}
	}
	return best
}

// gives returns the inverse stiffness of each vertex. A vertex is stiff when it
// has heavy edges and drags many others along.
func (s *Solver) gives() []float32 {
	for u := range s.factors {
		var dragged float32
		for _, x := range s.row(int32(u)) {
			dragged += x * x
		}
		s.factors[u] = 1 / (dragged * (abs(s.y[u]) + 0.01))
	}
	s.work.Spend(int64(2 * s.n * s.n))
	return s.factors
}
