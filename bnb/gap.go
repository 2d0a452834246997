package bnb

// Stopping within a gap.
//
// The search ends when value - bound <= max(GapAbs, Gap |objective|). Until then each
// component may give up a share of that allowance: it closes the nodes that cannot
// beat its incumbent by more than its share, and its bound never passes that level.
//
// The shares use the least |objective| between the bound and the value. That only
// grows, so what one component gave up early is still within the gap at the end,
// whatever the others have found since.

import (
	"math"
	"math/big"

	"uqp-presolve.example/uqp/model"
)

// widestGap is more than the range of any objective, and safe to add to a value.
const widestGap = 8 * model.Headroom

// tolerance is the gap at which a search may end.
type tolerance struct {
	relative float64
	absolute int64
	// The user's objective is 0 at the internal value zero + zeroRest.
	zero      int64
	zeroRest  float64
	variables int // of all components
}

// newTolerance returns nil for an exact search.
func newTolerance(o Options, scale model.Scale, parts []*component) *tolerance {
	if o.Gap == 0 && o.GapAbs == 0 {
		return nil
	}
	// Beyond a relative gap of 1, a better point could undo a gap that had been met.
	t := &tolerance{relative: min(o.Gap, 1), absolute: min(o.GapAbs, widestGap)}
	zero := new(big.Rat).Quo(scale.Offset, scale.Unit)
	near, _ := zero.Neg(zero).Float64()
	t.zero = int64(max(-widestGap, min(near, widestGap)))
	t.zeroRest, _ = zero.Sub(zero, big.NewRat(t.zero, 1)).Float64()
	for _, c := range parts {
		t.variables += len(c.vars)
	}
	return t
}

// allowance returns the gap that is allowed at every value from low to high.
func (t *tolerance) allowance(low, high int64) int64 {
	const roundDown = 1 - 0x1p-50
	size := max(0, float64(low-t.zero)-t.zeroRest, t.zeroRest-float64(high-t.zero))
	size = min(size, math.MaxFloat64)
	return max(t.absolute, int64(min(t.relative*size*roundDown, widestGap)))
}

// met reports whether a search in this state may end.
func (t *tolerance) met(s Snapshot) bool {
	return t != nil && s.Found && s.Value-s.Bound <= t.allowance(s.Value, s.Value)
}

// share returns the part of the allowance that c may give up.
func (t *tolerance) share(c *component, s Snapshot) int64 {
	allowed := t.absolute
	if s.Found {
		allowed = t.allowance(s.Bound, s.Value)
	}
	size, all := int64(len(c.vars)), int64(t.variables)
	return allowed/all*size + allowed%all*size/all
}

// lowerTarget brings the target of c down to its share of the gap below its
// incumbent. The caller holds the lock.
func (s *scheduler) lowerTarget(c *component) {
	if s.tolerance == nil || c.best == nil {
		return
	}
	value := c.cutoff.Load()
	level := c.worth(value) - s.tolerance.share(c, s.monitor.snapshot())
	if target := c.leastWorth(level, c.bound, value); target < c.target() {
		c.tolerated.Store(&target)
	}
}

// leastWorth returns the least value from low to high that is worth the level. High is.
func (c *component) leastWorth(level, low, high int64) int64 {
	for low < high {
		if middle := low + (high-low)/2; c.worth(middle) >= level {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return high
}

// stopWithinGap ends the search if it has met its tolerance. The caller holds the lock.
func (s *scheduler) stopWithinGap() {
	if s.tolerance != nil && s.tolerance.met(s.monitor.snapshot()) {
		s.stop()
	}
}
