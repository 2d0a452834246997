package sdp

// A round is a few steps, an update of the multipliers and a separation. Rounds
// are short, because finding the right cuts is what limits progress. The value
// of the Lagrangian steers them, and a certificate is made only when it may
// close the node or fix a pair, or when the rounds end and it may raise the bound.

import (
	"math"

	"uqp-presolve.example/uqp/internal/bound"
)

// goal says how hard to try.
type goal struct {
	sink bound.Sink
	node *bound.Node // in a tree
	// patience is the most rounds that closing the gap may need at the current pace.
	patience float64
	// polishes is the most rounds to spend on the certificate alone, once the
	// estimate has passed the target.
	polishes int
	root     bool    // offer points and report the bound all along the way
	whole    bool    // only closing the node counts
	caution  float64 // by how much to beat the target, relative to the size of the costs
	// sparing puts the work where it pays in a tree, for a node with the known bound.
	sparing bool
	known   int64
}

// finding is what the rounds proved. If it closes the node or has mergers, the
// last factorization is the proof.
type finding struct {
	closed  bool
	broad   bool // hundreds of nodes lie below
	bound   int64
	mergers []merger
	gap     float64 // between the estimate and the target, with any margin

	ofBound, ofMergers *bound.Evidence // where a search wants a proof
}

// tighten makes rounds until it closes the node, can merge a good part of it, or stalls.
func (s *Solver) tighten(g goal) finding {
	found := finding{bound: bound.NoBound, gap: math.Inf(1)}
	target := func() float64 { return s.target(g.sink.Cutoff()) + g.caution*(s.mass+1) }
	gaps, nextReport := []float64{found.gap}, s.work.Used()+firstReport
	for round, polished := 1, 0; ; round++ {
		estimate, closed := s.ascend(target(), found.gap < 0)
		if found.closed = closed; closed {
			return found
		}
		if (round == 1 || g.root) && !s.late() {
			s.propose(g.sink, target())
		}
		// The size of the tree below a node is about exponential in its width: the
		// larger a node, the less a branching gains. Work on a wide one serves them all.
		gap, width, patience := target()-estimate, 0.0, g.patience
		if g.sparing {
			gap += closingMargin
			width = gap * math.Sqrt(float64(s.n))
		}
		if g.root || round < wideRounds {
			patience *= math.Exp2(width / doublingWidth)
		}
		gaps = append(gaps, gap)
		stop := s.work.Exhausted() || polished >= g.polishes || round >= mostRounds
		if !stop && stalled(gaps, patience) {
			stop = !g.root || !s.insist(g.sink)
		}
		found.gap = gap
		reach := fixingGap * s.rigidity()
		if g.whole {
			reach = math.Inf(-1)
		}
		overdue := g.root && s.inTree && s.work.Used() >= nextReport
		fixes := gap < reach && s.promising(estimate-target())
		found.broad = width > broadWidth
		reported := found.broad || g.sparing && g.root && s.fits() && !s.polished
		if stop && reported && !s.work.Exhausted() {
			s.ascend(math.Inf(1), true)
		} else if stop && g.sparing && !g.root && !fixes && s.value(estimate-s.expectedLoss()) <= g.known {
			return found
		}
		if stop || overdue || fixes || g.root && round%reportEvery == 0 {
			before := s.work.Used()
			s.certify(&found, target(), 2*reach)
			nextReport = s.work.Used() + max(firstReport, reportShare*(s.work.Used()-before))
			g.sink.Raise(found.bound, bound.Because(g.node, found.ofBound))
			if found.closed || stop || len(found.mergers) > s.n/mergeShare {
				return found
			}
		}
		if gap < 0 {
			if polished++; polished%polishRun != 0 {
				s.shake(polishNoise)
				continue
			}
		}
		s.separate()
		s.adaptRank()
		s.shake(roundNoise)
	}
}

// stalled reports whether the gap would stay open for more than patience rounds
// at the pace of the last quarter of the rounds. The first estimates are too
// unsteady to end a long wait.
func stalled(gaps []float64, patience float64) bool {
	last, span := len(gaps)-1, max(1, len(gaps)/4)
	if now, before := gaps[last], gaps[last-span]; now < 0 || before < 0 || float64(last) < min(steadyRounds, patience/3) {
		return false
	}
	return !(gaps[last]+usualLoss <= patience*(gaps[last-span]-gaps[last])/float64(span))
}

// ascend moves V and the multipliers, and computes X. It returns the estimate,
// and whether a certificate has passed the target.
func (s *Solver) ascend(target float64, polishing bool) (estimate float64, closed bool) {
	s.condition()
	steps, updates := roundSteps, roundUpdates
	if polishing {
		steps, updates = polishSteps, polishUpdates
	}
	for range updates {
		estimate = s.minimize(steps)
	}
	s.gram()
	s.dualized, s.polished = false, polishing
	return estimate, estimate > target && s.promising(estimate-target) && s.closes(target)
}

// expectedLoss returns what a certificate at the current point will at least fall short of the estimate.
func (s *Solver) expectedLoss() float64 {
	if s.polished {
		return 0
	}
	return roughLoss * float64(s.n)
}

// promising reports whether to try a certificate that must close the node or fix a
// pair, where the estimate has a lead over the target. Only a fit is too dear for a long shot.
func (s *Solver) promising(lead float64) bool {
	return s.polished || !s.fits() || lead > s.expectedLoss()/2
}

// rigidity returns n times the mean square of the entries of X, which is n at a
// single point. Certificates fix pairs only when it is large.
func (s *Solver) rigidity() float64 {
	return float64(s.thin.Dot(s.x, s.x)) / float64(s.n)
}

// certify proves a bound, and looks for mergers if the target is within reach of it.
func (s *Solver) certify(found *finding, target, reach float64) {
	found.mergers, found.ofMergers = nil, nil
	if !s.dualize() || s.late() {
		return
	}
	waste := shiftWaste
	if s.fits() {
		waste = fittedWaste
	}
	shift := s.leastShift(s.shift, max(waste*found.gap/float64(s.n), 1e-7), 1.3)
	s.shift = 0
	if math.IsInf(shift, 1) {
		return
	}
	s.shift, found.closed = shift, s.bound > target
	proved := s.bound
	if s.proves {
		proved -= caution * (s.mass + 1)
	}
	if value := s.value(proved); value > found.bound {
		found.bound, found.ofBound = value, s.evidence()
	}
	if gap := target - s.bound; !found.closed && gap < reach && !s.late() && s.factorize(shift+fixingShift*gap/float64(s.n)) {
		if s.invert() {
			found.mergers = s.fix(target)
		}
		if found.mergers != nil {
			found.ofMergers = s.evidence()
		}
	}
}
