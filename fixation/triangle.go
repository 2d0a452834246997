package fixation

import "uqp-presolve.example/uqp/model"

// triangle merges two corners of a triangle u, v, k when each of the patterns
// that separate them has a flip of some corners that loses nothing. For
// instance, with w_uv and w_uk negative and w_vk as well,
//
//	|w_uv| + |w_uk| >= the rest at u  and  |w_uv| + |w_vk| >= the rest at v
//
// give s_u = s_v (Lange, Andres and Swoboda 2019). The window of the three
// corners tries all such cases, whatever the signs. A triangle is tried when its
// two edges and the field make up half of the weight at u.
func (s *presolver) triangle(u model.Var) {
	x := &s.vertices[u]
	var heaviest edge
	for _, e := range x.edges {
		if abs(e.weight) > abs(heaviest.weight) {
			heaviest = e
		}
	}
	s.work.Spend(int64(len(x.edges)))
	needed := x.mass - abs(x.field)
	if x.locks != 0 || 4*abs(heaviest.weight) < needed {
		return
	}
	s.fetch(x.edges)
	for at, a := range x.edges {
		if 4*abs(a.weight) < needed || len(x.edges) > crowded && a != heaviest {
			continue
		}
		for k, b := range x.edges {
			lighter := abs(b.weight) < abs(a.weight) || abs(b.weight) == abs(a.weight) && k > at
			if s.work.Spend(2); !lighter || 2*(abs(a.weight)+abs(b.weight)) < needed {
				continue
			}
			s.work.Spend(s.miss + int64(min(len(s.vertices[a.to].edges), len(s.vertices[b.to].edges))))
			if s.work.Exhausted() || s.weight(a.to, b.to) != 0 && s.tryWindow(u, a.to, b.to) {
				return
			}
		}
	}
}
