package fixation

import "uqp-presolve.example/uqp/model"

// triangleRule merges two corners of a triangle u, v, k when each of the patterns
// that separate them has a flip of some corners that loses nothing. For
// instance, with w_uv and w_uk negative and w_vk as well,
//
//	|w_uv| + |w_uk| >= the rest at u  and  |w_uv| + |w_vk| >= the rest at v
//
// give s_u = s_v (Lange, Andres and Swoboda 2019). The window of the three
// corners tries all such cases, whatever the signs. A triangle is tried when its
// two edges and the field make up half of the weight at u.
type triangleRule struct{ window window }

func (r *triangleRule) visit(s *scope, u model.Var) *change {
	x := &s.vertices[u]
	var heaviest edge
	for _, e := range x.edges {
		if abs(e.weight) > abs(heaviest.weight) {
			heaviest = e
		}
	}
	s.work.Spend(times(len(x.edges), scanEdgeTicks))
	needed := x.mass - abs(x.field)
	if x.locks != 0 || 4*abs(heaviest.weight) < needed {
		return nil
	}
	s.prefetch(x.edges)
	for at, a := range x.edges {
		if 4*abs(a.weight) < needed || len(x.edges) > crowdedDegree && a != heaviest {
			continue
		}
		for k, b := range x.edges {
			lighter := abs(b.weight) < abs(a.weight) || abs(b.weight) == abs(a.weight) && k > at
			s.work.Spend(trianglePairTicks)
			if !lighter || 2*(abs(a.weight)+abs(b.weight)) < needed {
				continue
			}
			s.work.Spend(s.cost.reach + s.findTicks(a.to, b.to))
			if s.work.Exhausted() {
				return nil
			}
			if s.weight(a.to, b.to) == 0 {
				continue
			}
			if c := r.window.findTie(s, u, a.to, b.to); c != nil {
				return c
			}
		}
	}
	return nil
}
