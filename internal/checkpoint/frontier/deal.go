package frontier

// Dividing the open nodes.
//
// The work below a node grows steeply with its gap and with its free variables.
// The estimate is (free variables x share of the component's widest gap)^4. It
// need only rank the nodes well: they are dealt heaviest first, each to the
// lightest part, so every part gets some of each size.

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

const (
	steepness = 4
	// With so many nodes for each part, no more are sought for the sake of balance.
	plentyOfNodes = 8
)

// load is a node of the first tree of a component, with its estimated work.
type load struct {
	Node
	component int
	work      float64
}

// loads returns the open nodes, heaviest first.
func loads(components []Component) (all []load) {
	for k, c := range components {
		least := Least(c.Lead())
		for _, n := range c.Lead() {
			size := float64(max(1, len(c.Vars)-n.Path.Len()))
			if c.Best != nil && n.Bound > least {
				size *= float64(c.Value-n.Bound) / float64(c.Value-least)
			}
			all = append(all, load{n, k, math.Pow(size, steepness)})
		}
	}
	slices.SortStableFunc(all, func(a, b load) int { return cmp.Compare(b.work, a.work) })
	return all
}

// Divisible reports whether the open nodes can fill so many parts about evenly.
func Divisible(components []Component, parts int) bool {
	all, total := loads(components), 0.0
	for _, l := range all {
		total += l.work
	}
	return len(all) >= plentyOfNodes*parts || len(all) >= parts && all[0].work*float64(parts) <= total
}

// Deal divides the open nodes among at most so many parts, none of them empty.
// A part has a rest for each component that it has nodes of, and there every method
// that was racing gets those nodes. The first part also answers for the floors.
func Deal(components []Component, parts int) []map[int]Rest {
	all := halveUpTo(parts, loads(components), components)
	nodes := make([]map[int][]Node, min(parts, len(all)))
	work := make([]float64, len(nodes))
	for k, l := range all {
		to := k
		if k < len(nodes) {
			nodes[k] = map[int][]Node{}
		} else {
			to = slices.Index(work, slices.Min(work))
		}
		nodes[to][l.component] = append(nodes[to][l.component], l.Node)
		work[to] += l.work
	}
	dealt := make([]map[int]Rest, len(nodes))
	for part := range dealt {
		dealt[part] = map[int]Rest{}
		for k, c := range components {
			rest := Closed()
			if part == 0 {
				rest.Floor = c.Floor
			}
			if own := nodes[part][k]; own != nil {
				for _, t := range c.Trees {
					rest.Trees = append(rest.Trees, Tree{t.Method, own})
				}
			}
			if !rest.IsClosed() {
				dealt[part][k] = rest
			}
		}
	}
	return dealt
}

// halveUpTo branches on the first free variable of the heaviest nodes until there are
// enough. It is the last resort, for a search that had no time to choose its branches.
func halveUpTo(enough int, all []load, components []Component) []load {
	var points []load // nodes without a free variable
	for len(all) > 0 && len(all)+len(points) < enough {
		heaviest := all[0]
		all = all[1:]
		v := firstFree(heaviest.Path, len(components[heaviest.component].Vars))
		if v == model.One {
			points = append(points, heaviest)
			continue
		}
		for _, value := range []model.Lit{model.True, model.False} {
			path := &Path{heaviest.Path, []model.Tie{{Var: v, To: value}}}
			half := load{Node{path, heaviest.Bound, heaviest.Depth + 1, heaviest.Warm}, heaviest.component, heaviest.work / 2}
			at, _ := slices.BinarySearchFunc(all, half, func(a, b load) int { return cmp.Compare(b.work, a.work) })
			all = slices.Insert(all, at, half)
		}
	}
	return append(all, points...)
}

// firstFree returns the lowest variable that a path leaves free, or model.One.
func firstFree(p *Path, variables int) model.Var {
	classes := bound.NewClasses(variables)
	for _, t := range p.All() {
		classes.Add(t)
	}
	return model.Var(slices.IndexFunc(classes.Image, func(l model.Lit) bool { return l >= 0 }))
}
