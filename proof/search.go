package proof

// The log of a search follows that of its presolve, and bounds the model which that leaves.
//
// A node is a region of a component: the points that satisfy some ties. A root states its
// region. A step then splits a node in two, narrows it by ties, or ends it. Whatever a step cuts
// off holds no optimum of the component below the step's bound. So the optima in a root's region are
// no better than the least bound of the steps below it, unless they lie in a node that was left
// open. A root of another run may take up such a node, and is known by having the same region.
//
// This file keeps those accounts, for which it remembers only the nodes that have not ended.
// It takes each claim on trust, and hands it to a worker whose failure fails the whole.

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"uqp-presolve.example/uqp/model"
)

// searchFormat is what the first line of a search calls its layout.
const searchFormat = "uqp-presolve search"

// searchRecord is any line of the log of a search.
type searchRecord struct {
	// The first line.
	Format   string
	Version  int
	Model    string      // the fingerprint of the model that is searched
	Origin   string      // see [roundDown]
	Mirrored []model.Var // see [fixMirrored]

	// A step, which is a root, a split, a narrowing by Ties, or else the end of the node.
	Node        int64
	Root        *model.Var  // the lowest variable of the component. Ties are the region
	Split       []model.Lit // these two are equal in Node, and differ in the new node Other
	Other       int64
	Ties        [][2]model.Lit // each pair is equal
	Open        bool           // another run may take up the node
	By          string         // without it, the end of a node proves nothing
	Bound       int64
	Certificate json.RawMessage

	// Lemmas, unless 0, makes the step a batch of the derivation of this name. It is at no node, and Root names its component.
	Lemmas int64

	// The last line, and one at which a checkpoint was saved.
	End, Saved *searchEnd
}

// searchEnd is what a run has reported.
type searchEnd struct {
	Point      *string // of the original model, as zeros and ones
	Bound      string  // on the user's objective, as a fraction
	Infeasible bool
}

// path is the ties of a node. It shares its beginning with other paths, and is never changed.
type path struct {
	before *path
	ties   [][2]model.Lit
}

// region returns the closure of the ties, or nil if they contradict each other.
func (p *path) region(n int) classes {
	region := newClasses(n)
	for ; p != nil; p = p.before {
		for _, t := range p.ties {
			if !region.equate(t[0], t[1]) {
				return nil
			}
		}
	}
	return region
}

// regionName is the same for two regions just if they have the same points.
type regionName [sha256.Size]byte

// name gives all empty regions the zero name.
func (c *component) name(p *path) regionName {
	region := p.region(c.Len())
	if region == nil {
		return regionName{}
	}
	text := binary.AppendVarint(nil, int64(c.first))
	for v := range model.Var(c.Len()) {
		text = binary.AppendVarint(text, int64(region.find(v.Lit(true))))
	}
	return sha256.Sum256(text)
}

// root is the account of a region.
type root struct {
	*component
	region regionName
	least  int64        // of the bounds of its steps
	open   []regionName // of the nodes that it leaves to others
}

type node struct {
	*root
	path *path
}

// search is the accounts of all runs on one model.
type search struct {
	components  map[model.Var]*component
	nodes       map[int64]node        // of the present run
	derivations map[int64]*derivation // likewise
	roots       []*root
	proved      map[regionName]int64 // no optimum in the region has a lower value
	workers     *workers
}

// newSearch starts the workers, for which the caller must wait.
func newSearch(ctx context.Context) *search {
	return &search{proved: map[regionName]int64{}, workers: startWorkers(ctx)}
}

// begin precedes the steps of a run.
func (s *search) begin() { s.nodes, s.derivations = map[int64]node{}, map[int64]*derivation{} }

func (s *search) allEnded() error {
	if len(s.nodes) > 0 {
		return fmt.Errorf("a branch is missing: the search ends with %d of its nodes unaccounted for", len(s.nodes))
	}
	return nil
}

// leave ends a run. A root that still has a node proves nothing.
func (s *search) leave() {
	for _, n := range s.nodes {
		n.least = noBound
	}
	s.nodes, s.derivations = nil, nil
}

func (s *search) step(r *searchRecord, at place) error {
	if r.Lemmas != 0 {
		return s.learn(r, at)
	}
	n, exists := s.nodes[r.Node]
	if exists == (r.Root != nil) {
		return fmt.Errorf("node %d is begun twice, or is not open", r.Node)
	} else if !exists {
		n.root = &root{component: s.components[*r.Root], least: infinite}
	}
	if n.component == nil {
		return fmt.Errorf("no component begins with variable %d", *r.Root)
	}
	for _, t := range r.Ties {
		if !inRange(n.Model, t[:]...) || t[0] < 0 {
			return errors.New("a tie is not of variables of the component")
		}
	}
	switch {
	case r.Root != nil:
		n.path = &path{ties: r.Ties}
		n.region = n.name(n.path)
		s.nodes[r.Node], s.roots = n, append(s.roots, n.root)
	case r.Split != nil:
		return s.split(n, r)
	case len(r.Ties) > 0:
		n.least = min(n.least, s.trust(job{component: n.component, path: n.path, record: r, at: at}))
		s.nodes[r.Node] = node{n.root, &path{n.path, r.Ties}}
	default:
		s.end(n, r, at)
	}
	return nil
}

func (s *search) split(n node, r *searchRecord) error {
	if _, exists := s.nodes[r.Other]; exists || len(r.Split) != 2 || !inRange(n.Model, r.Split...) {
		return errors.New("a split needs two literals of the component, and a new node")
	}
	a, b := r.Split[0], r.Split[1]
	s.nodes[r.Node] = node{n.root, &path{n.path, [][2]model.Lit{{a, b}}}}
	s.nodes[r.Other] = node{n.root, &path{n.path, [][2]model.Lit{{a, b.Not()}}}}
	return nil
}

func (s *search) end(n node, r *searchRecord, at place) {
	delete(s.nodes, r.Node)
	bound := int64(noBound)
	if r.By != "" {
		bound = s.trust(job{component: n.component, path: n.path, record: r, at: at})
	}
	if !r.Open {
		n.least = min(n.least, bound)
		return
	}
	region := n.name(n.path)
	n.open = append(n.open, region)
	s.raise(region, bound)
}

// trust has the claim of a step checked, and returns its bound. One above every point is infinite.
func (s *search) trust(j job) int64 {
	bound := max(j.floor, min(j.record.Bound, j.ceiling+1))
	j.target = bound - 1
	s.workers.check(j)
	if bound > j.ceiling {
		return infinite
	}
	return bound
}

func (s *search) boundOf(region regionName) int64 {
	if region == (regionName{}) {
		return infinite
	} else if bound, known := s.proved[region]; known {
		return bound
	}
	return noBound
}

// raise reports whether the bound of a region is new.
func (s *search) raise(region regionName, bound int64) bool {
	isNew := bound > s.boundOf(region)
	if isNew {
		s.proved[region] = bound
	}
	return isNew
}

// bound returns what all runs prove of the internal objective. Bounds only ever follow from
// those that are proved already, so runs that lean on each other in a circle gain nothing.
func (s *search) bound() (sum int64) {
	for rose := true; rose; {
		rose = false
		for k := range s.roots {
			r := s.roots[len(s.roots)-1-k]
			least := r.least
			for _, region := range r.open {
				least = min(least, s.boundOf(region))
			}
			rose = s.raise(r.region, least) || rose
		}
	}
	for _, c := range s.components {
		least := max(c.floor, s.boundOf(c.name(nil)))
		if least == infinite {
			return infinite
		}
		sum += c.unit * least
	}
	return sum
}
