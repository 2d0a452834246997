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

	aliveAtRefresh int  // variables when the ties were last substituted
	hasFixing      bool // a lemma of one literal waits to be applied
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
	p.lemmas = slices.Grow(p.lemmas, count)
	if p.known == nil {
		p.known = make(map[uint64]bool, count)
	}
}

func (p *pool) add(l lemma) {
	p.reserve(1)
	p.lemmas = append(p.lemmas, l)
	p.known[hashAll(l.fixation)] = true
	p.hasFixing = p.hasFixing || len(l.fixation) < 2
}

// addLemma keeps and books a fixation that the pool admits.
func (s *presolver) addLemma(l lemma) {
	s.pool.add(l)
	s.ledger.countLemma(l.rule, l.fixation)
}

// substitute returns a fixation with the ties applied, or false when it has
// become trivial or speaks of an eliminated variable.
func (ed *editor) substitute(f model.Fixation) (model.Fixation, bool) {
	if !slices.ContainsFunc(f, func(l model.Lit) bool { return ed.vertices[l.Var()].gone }) {
		return f, true
	}
	out := make(model.Fixation, 0, len(f))
	for _, l := range f {
		l = ed.resolve(l)
		switch {
		case l == model.True || slices.Contains(out, l):
		case l == model.False || ed.vertices[l.Var()].gone || slices.Contains(out, l.Not()):
			return nil, false
		default:
			out = append(out, l)
		}
	}
	return out, true
}

// refreshPool substitutes the ties into the lemmas, and applies those that are
// left with one literal or none. It reports whether there were any.
func (s *presolver) refreshPool() (changed bool) {
	p := s.pool
	if !p.hasFixing && p.aliveAtRefresh == s.model.alive {
		return false
	}
	old := p.lemmas
	*p = pool{lemmas: old[:0], known: p.known, aliveAtRefresh: s.model.alive}
	clear(p.known)
	for _, l := range old {
		f, ok := s.model.substitute(l.fixation)
		switch {
		case !ok || s.model.infeasible:
		case len(f) <= 1:
			step := proof.Step{Rule: l.rule, By: proof.ByResolution, KeepsAll: true, Premises: []int{l.step}, Infeasible: len(f) == 0}
			if len(f) == 1 {
				step.Ties = fixings(f[0].Not())
			}
			s.apply(&change{Step: step})
			changed = true
		case p.admits(f):
			p.add(lemma{f, l.step, l.rule})
		}
	}
	return changed
}

// pairsExpected is the most room that is made at once for the fixations of the rule pair.
const pairsExpected = 1 << 14

// keepPairs adds the fixations of the rule pair that tied nothing.
func (s *presolver) keepPairs() {
	s.pool.reserve(min(s.model.products, pairsExpected))
	s.view.offerPairs(func(step *proof.Step) bool {
		if !s.pool.admits(step.Zero) {
			return false
		}
		number := s.ledger.log(step)
		s.addLemma(lemma{step.Zero, number, step.Rule})
		return true
	})
}

// survivors returns the lemmas that contain no other, shortest first, in the
// numbering of image.
func (p *pool) survivors(image []model.Lit) []model.Fixation {
	list := make([]model.Fixation, 0, len(p.lemmas))
	for _, l := range p.lemmas {
		if !p.subsumes(l.fixation) {
			f := renumber(l.fixation, image)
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
		sums[set] = sums[set&(set-1)] + hashOf(f[bits.TrailingZeros(set)])
		if p.known[sums[set]] {
			return true
		}
	}
	return false
}
