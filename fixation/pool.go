package fixation

import (
	"cmp"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// lemma is a fixation that holds at every optimum.
type lemma struct {
	fixation model.Fixation
	step     int // in the log
	rule     string
}

// pool holds the lemmas. They are told apart by a hash alone, since a
// collision only loses a fixation.
type pool struct {
	lemmas []lemma
	known  map[uint64]bool
}

// maxLemmas bounds the pool, and with it the log and the exported rows.
const maxLemmas = 200_000

func hashOf(l model.Lit) uint64 {
	h := (uint64(l) + 3) * 0x9e3779b97f4a7c15
	h = (h ^ h>>29) * 0xbf58476d1ce4e5b9
	return h ^ h>>32
}

func hashAll(f model.Fixation) (sum uint64) {
	for _, l := range f {
		sum += hashOf(l)
	}
	return sum
}

func (p *pool) admits(f model.Fixation) bool {
	return len(p.lemmas) < maxLemmas && !p.known[hashAll(f)]
}

// reserve makes room for more lemmas.
func (p *pool) reserve(count int) {
	if p.lemmas = slices.Grow(p.lemmas, count); p.known == nil {
		p.known = make(map[uint64]bool, count)
	}
}

func (p *pool) add(l lemma) {
	p.reserve(1)
	p.lemmas, p.known[hashAll(l.fixation)] = append(p.lemmas, l), true
}

func (s *presolver) addLemma(l lemma) {
	s.pool.add(l)
	s.derived.add(l.rule, l.fixation)
	s.poolStale = s.poolStale || len(l.fixation) < 2
	s.accountOf(l.rule).Fixations++
}

// substitute returns a fixation with the ties applied, or false when it has
// become trivial or speaks of an eliminated variable.
func (s *presolver) substitute(f model.Fixation) (model.Fixation, bool) {
	if !slices.ContainsFunc(f, func(l model.Lit) bool { return s.vertices[l.Var()].gone }) {
		return f, true
	}
	out := make(model.Fixation, 0, len(f))
	for _, l := range f {
		switch l = s.resolve(l); {
		case l == model.True || slices.Contains(out, l):
		case l == model.False || s.vertices[l.Var()].gone || slices.Contains(out, l.Not()):
			return nil, false
		default:
			out = append(out, l)
		}
	}
	return out, true
}

// refreshPool substitutes the ties into the lemmas, and applies those that are
// left with one literal or none. It reports whether there were any.
func (s *presolver) refreshPool() bool {
	if !s.poolStale {
		return false
	}
	s.poolStale = false
	before, old := s.reductions, s.pool.lemmas
	s.pool.lemmas = old[:0]
	clear(s.pool.known)
	for _, l := range old {
		f, ok := s.substitute(l.fixation)
		step := proof.Step{Rule: l.rule, By: proof.ByResolution, KeepsAll: true, Infeasible: len(f) == 0}
		switch l.fixation = f; {
		case !ok || s.infeasible:
		case len(f) > 1:
			if s.pool.admits(f) {
				s.pool.add(l)
			}
		default:
			if step.Premises = []int{l.step}; len(f) == 1 {
				step.Ties = fixings(f[0].Not())
			}
			s.apply(step)
		}
	}
	return s.reductions > before
}

// survivors returns the lemmas that contain no other, shortest first, in the
// numbering of s.image.
func (s *presolver) survivors() []model.Fixation {
	list := make([]model.Fixation, 0, len(s.pool.lemmas))
	for _, l := range s.pool.lemmas {
		if !s.pool.subsumes(l.fixation) {
			f := renumber(l.fixation, s.image)
			slices.Sort(f)
			list = append(list, f)
		}
	}
	slices.SortStableFunc(list, func(a, b model.Fixation) int { return cmp.Or(len(a)-len(b), int(a[0]-b[0])) })
	return list
}

// subsumes reports whether the pool has a proper subset of f, which is short.
func (p *pool) subsumes(f model.Fixation) bool {
	if len(f) <= 2 || len(f) > flip.LongestFixation {
		return false
	}
	var sums [1 << flip.LongestFixation]uint64
	for set := uint(1); set < 1<<len(f)-1; set++ {
		if sums[set] = sums[set&(set-1)] + hashOf(f[bits.TrailingZeros(set)]); p.known[sums[set]] {
			return true
		}
	}
	return false
}
