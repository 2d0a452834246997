package bnb

import (
	"context"
	"slices"
	"sync"
	"time"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// memoryLimit is the bytes of open nodes beyond which the search turns depth first.
const memoryLimit = 192 << 20

// scheduler hands the open nodes of all components to the workers, in turn.
type scheduler struct {
	options Options
	ctx     context.Context
	stop    context.CancelFunc
	crew    sync.WaitGroup

	mutex      sync.Mutex
	wake       sync.Cond
	queue      []*component // those that have open nodes
	workers    int
	idle       int
	busy       int
	memory     memory
	monitor    monitor
	work       int64
	infeasible bool
	err        error
}

func newScheduler(options Options) *scheduler {
	s := &scheduler{options: options, memory: memory{limit: memoryLimit}, monitor: monitor{began: time.Now()}}
	s.wake.L = &s.mutex
	return s
}

// run searches the components. Each gets a first point before any gets a tree,
// so that an early stop has a point to show.
func (s *scheduler) run(ctx context.Context, parts []*component, constant int64) error {
	s.ctx, s.stop = context.WithCancel(ctx)
	defer s.stop()
	s.monitor.now, s.monitor.missing = Snapshot{Value: constant, Bound: constant}, len(parts)
	for _, c := range parts {
		c.prepare(&s.memory)
		s.monitor.now.Bound += c.unit * c.bound
	}
	defer s.showProgress()()
	work := budget.New(s.ctx, budget.Unlimited)
	for _, c := range parts {
		s.firstPoint(c, work)
	}
	s.mutex.Lock()
	s.work += work.Used()
	for _, c := range parts {
		s.add(c, []*node{{bound: c.bound}})
	}
	s.mutex.Unlock()
	s.crew.Wait()
	return s.err
}

func (s *scheduler) firstPoint(c *component, work *budget.Budget) {
	if !s.options.NoHeuristics {
		c.heuristics = newHeuristics(&c.problem)
		s.accept(c, make([]bool, len(c.vars)))
	}
	if c.start != nil {
		s.accept(c, c.start)
	}
	if c.heuristics != nil {
		s.accept(c, c.heuristics.begin(c.start, work))
	}
}

// showProgress starts the calls of [Options.Progress], and returns what ends them.
func (s *scheduler) showProgress() (end func()) {
	if s.options.Progress == nil {
		return func() {}
	}
	var running sync.WaitGroup
	ticker := time.NewTicker(progressEvery)
	running.Go(func() {
		for {
			select {
			case <-s.ctx.Done():
				return
			case <-ticker.C:
				s.mutex.Lock()
				snapshot := s.monitor.snapshot()
				s.mutex.Unlock()
				s.options.Progress(snapshot)
			}
		}
	})
	return func() {
		s.stop()
		running.Wait()
	}
}

// accept makes a copy of x the incumbent of c if it is feasible and better.
func (s *scheduler) accept(c *component, x []bool) {
	if x == nil {
		return
	}
	m := c.problem.Model
	value := model.Evaluate(m.Objective, x)
	if value >= c.cutoff.Load() || m.Violated(x) != nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch old := c.cutoff.Load(); {
	case value >= old:
		return
	case c.best == nil:
		s.monitor.missing--
	default:
		s.monitor.now.Value -= c.unit * old
	}
	c.best = slices.Clone(x)
	c.cutoff.Store(value)
	s.monitor.now.Value += c.unit * value
	s.monitor.record()
}

// add opens nodes, and finds workers for them. The caller holds the lock.
func (s *scheduler) add(c *component, nodes []*node) {
	for _, n := range slices.Backward(nodes) {
		c.open.push(n)
		if s.idle > 0 {
			s.wake.Signal()
		} else if s.workers < s.options.Threads {
			id := s.workers
			s.workers++
			s.crew.Go(func() { s.serve(id) })
		}
	}
	if !c.queued && !c.open.empty() {
		c.queued, s.queue = true, append(s.queue, c)
	}
}

// serve is the life of a worker. It holds the lock except while it solves a node.
func (s *scheduler) serve(id int) {
	work := budget.New(s.ctx, budget.Unlimited)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for c, n := s.take(); n != nil; c, n = s.take() {
		for len(c.solvers) <= id {
			c.solvers = append(c.solvers, nil)
		}
		if c.solvers[id] == nil {
			c.solvers[id] = &solver{scheduler: s, component: c, work: work}
		}
		s.busy++
		for w := c.solvers[id]; n != nil; {
			n = s.advance(w, n)
		}
		s.busy--
	}
	s.work += work.Used()
	s.wake.Broadcast()
}

// take waits for an open node. It returns nil when the search is over.
func (s *scheduler) take() (*component, *node) {
	for s.ctx.Err() == nil && (len(s.queue) > 0 || s.busy > 0) {
		if len(s.queue) == 0 {
			s.idle++
			s.wake.Wait()
			s.idle--
			continue
		}
		c := s.queue[0]
		n := c.open.pop(c.limit())
		if s.queue, c.queued = s.queue[1:], false; n != nil {
			s.add(c, nil)
			return c, n
		}
		s.update(c)
	}
	return nil, nil
}

// advance solves n and opens its children, except for the one that it returns to dive into.
func (s *scheduler) advance(w *solver, n *node) (next *node) {
	c := w.component
	c.active = append(c.active, n)
	s.mutex.Unlock()
	children, err := w.visit(n)
	s.mutex.Lock()
	s.monitor.now.Nodes += w.nodes
	w.nodes = 0
	if err != nil {
		s.err = err
		s.stop()
		return nil
	}
	at := slices.Index(c.active, n)
	c.active = slices.Delete(c.active, at, at+1)
	if len(children) > 0 && s.ctx.Err() == nil {
		next, children = children[0], children[1:]
		c.active = append(c.active, next)
		defer func() { c.active = c.active[:len(c.active)-1] }()
	}
	s.add(c, children)
	s.update(c)
	return next
}

// update publishes the bound of c, and retires it when its tree is empty.
func (s *scheduler) update(c *component) {
	if bound := c.openBound(); bound > c.bound {
		s.monitor.now.Bound += c.unit * (bound - c.bound)
		c.bound = bound
		s.monitor.record()
	}
	if c.bound >= c.limit() && c.best == nil {
		s.infeasible = true
		s.stop()
	}
	if len(c.active) == 0 && c.open.empty() {
		c.solvers, c.heuristics = nil, nil
	}
}

func (s *scheduler) result(parts []*component, n int) Result {
	r := Result{Snapshot: s.monitor.snapshot(), Work: s.work}
	r.History = append(s.monitor.history, r.Snapshot)
	if r.Found {
		r.Point = make([]bool, n)
	}
	for _, c := range parts {
		if c.method != "" && !slices.Contains(r.Methods, c.method) {
			r.Methods = append(r.Methods, c.method)
		}
		for k := 0; r.Found && k < len(c.vars); k++ {
			r.Point[c.vars[k]] = c.best[k]
		}
	}
	if s.infeasible {
		r.Status = Infeasible
	} else if r.Found && r.Bound == r.Value {
		r.Status = Optimal
	}
	return r
}
