package search

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/internal/search/split"
	"uqp-presolve.example/uqp/internal/transform/rounding"
)

const (
	// A rounding loss that is negligible, but more than the last digits of floats, gets
	// exactnessBase work and exactnessFactor times that of the search so far.
	exactnessBase   = 2 * budget.Second
	exactnessFactor = 2
	// splitTermTicks is the work of the splitters for a term, apart from what they count themselves.
	splitTermTicks = 100
	// widthChecks is about how often a search for parts looks at its nodes while they double.
	widthChecks = 16
)

// scheduler hands the jobs of a frontier to the workers.
type scheduler struct {
	options Options
	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup

	mutex    sync.Mutex // guards the rest, and all that the workers share of a race
	wake     sync.Cond
	frontier *frontier.Frontier
	workers  int
	idle     int
	memory   memory
	monitor
	work, mostWork int64
	seeksExactness bool // a negligible loss does not end the search
	nextWidthCheck int64
	err            error
}

func newScheduler(ctx context.Context, f *frontier.Frontier, options Options) *scheduler {
	s := &scheduler{options: options, frontier: f, workers: 1, memory: memory{limit: memoryLimit, threads: options.Threads}, monitor: newMonitor(f)}
	s.ctx, s.stop = context.WithCancel(ctx)
	s.wake.L = &s.mutex
	s.seeksExactness = options.NoLoss
	s.mostWork = cmp.Or(options.MostWork, budget.Unlimited)
	return s
}

// begin offers the points that take no search, so that an early stop has one to show.
func (s *scheduler) begin() {
	f := s.frontier
	f.KeepsGaps = s.options.Parts > 0
	f.Refresh()
	for p := f.Root; p != nil && s.options.Heuristics != NoHeuristics; {
		f.Offer(p, make([]bool, p.Model.Len()))
		if len(p.Children) != 1 {
			break
		}
		p = p.Children[0]
	}
	s.record()
	if f.Status() != frontier.Stopped {
		s.stop()
	}
}

// end puts the open nodes of the races into the frontier.
func (s *scheduler) end() Result {
	f := s.frontier
	for job, _ := f.Next(); s.options.Parts > 0 && s.err == nil && s.lacksNodes(job); job, _ = f.Next() {
		s.mutex.Lock()
		s.open(job)
		s.mutex.Unlock()
	}
	s.eachRace((*race).putAside)
	f.Assemble(f.Root)
	if status := f.Status(); status == frontier.Optimal || status == frontier.Infeasible {
		f.Close()
	}
	s.record()
	return s.result(s.work)
}

func (s *scheduler) eachRace(visit func(*race)) {
	s.frontier.Root.Walk(func(p *frontier.Subproblem) {
		if r, ok := p.Race.(*race); ok {
			visit(r)
		}
	})
}

// lacksNodes reports whether a search for parts has ended at a job whose subproblem has no nodes to divide yet.
func (s *scheduler) lacksNodes(job frontier.Job) bool {
	return job.Subproblem != nil && s.frontier.Status() == frontier.Stopped && (job.Refine && s.options.Proof == nil || !job.Refine && job.Race == nil && job.IsUnbegun())
}

// serve is the life of a worker. It holds the lock except while it splits a subproblem or solves a node.
func (s *scheduler) serve(id int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for s.ctx.Err() == nil {
		job, open := s.frontier.Next()
		switch {
		case !open || job.Subproblem == nil && s.idle == s.workers-1:
			s.stop()
		case job.Subproblem == nil:
			s.idle++
			s.wake.Wait()
			continue
		case job.Race == nil || job.Refine:
			s.open(job)
		default:
			job.Race.(*race).dive(id)
		}
		s.review()
	}
	s.wake.Broadcast()
}

// findWorkers finds workers for so many new jobs.
func (s *scheduler) findWorkers(jobs int) {
	for ; jobs > 0 && s.idle > 0; jobs-- {
		s.idle--
		s.wake.Signal()
	}
	for ; jobs > 0 && s.workers < s.options.Threads && s.ctx.Err() == nil; jobs-- {
		id := s.workers
		s.workers++
		s.running.Go(func() { s.serve(id) })
	}
}

// open splits the subproblem of a job, or else starts its race.
func (s *scheduler) open(job frontier.Job) {
	p, f := job.Subproblem, s.frontier
	if !job.Refine {
		f.Begin(p)
	} else if s.options.Proof != nil { // no finer cover gives a proof
		s.stop()
		return
	}
	if job.Refine || p.IsUnbegun() {
		cover, err := s.findSplit(job)
		switch {
		case err != nil:
			s.fail(err)
			return
		case s.ctx.Err() != nil && s.options.Parts == 0: // the splitter was cut short, and will do better next time
			return
		case job.Refine:
			s.refined = true
			f.Replace(p, cover)
		case cover != nil:
			f.Divide(p, cover)
		}
		if cover != nil {
			s.findWorkers(s.options.Threads)
			return
		}
	}
	if f.IsOpen(p) {
		startRace(s, p)
	}
}

// findSplit runs the splitters without the lock.
func (s *scheduler) findSplit(job frontier.Job) (cover *frontier.Split, err error) {
	p, parent := *job.Subproblem, *cmp.Or(job.Parent, job.Subproblem)
	tools := &split.Tools{Work: budget.New(s.ctx, budget.Unlimited), Presolve: s.options.Presolve, Proves: s.options.Proof != nil}
	job.Splitting = true
	s.mutex.Unlock()
	if job.Refine {
		cover = split.Refine(p, parent, tools)
	} else {
		cover, err = split.Begin(p, tools)
	}
	s.mutex.Lock()
	job.Splitting = false
	s.charge(job.Subproblem, tools.Work.Used()+splitTermTicks*int64(len(p.Model.Objective)))
	return cover, err
}

func (s *scheduler) charge(p *frontier.Subproblem, ticks int64) {
	p.Charge(ticks)
	s.work += ticks
}

func (s *scheduler) fail(err error) {
	s.err = cmp.Or(s.err, err)
	s.stop()
}

// review records the state of the root, and ends the search if that or a limit says so.
func (s *scheduler) review() {
	if s.options.Proof != nil && s.options.Proof.Failed() {
		s.stop()
	}
	if s.record() && s.isSettled() || s.work >= s.mostWork || s.options.MostNodes > 0 && s.nodes >= s.options.MostNodes {
		s.stop()
	}
}

// isSettled reports whether the status ends the search. A loss that is negligible may still get some work.
func (s *scheduler) isSettled() bool {
	root, status := s.frontier.Root, s.frontier.Status()
	hasLoss := status == frontier.Optimal && root.Bound.Less(root.Value)
	if !hasLoss || root.Model.Rounding == nil || s.frontier.IsWithinGap() {
		return status != frontier.Stopped
	}
	if !s.seeksExactness && !rounding.Fine(root.Model) {
		s.seeksExactness = true
		s.mostWork = min(s.mostWork, exactnessBase+(1+exactnessFactor)*s.work)
	}
	return !s.seeksExactness
}

// stopWhenWide ends a search for parts once it has enough nodes.
func (s *scheduler) stopWhenWide() {
	if s.options.Parts == 0 || s.nodes < s.nextWidthCheck {
		return
	}
	s.nextWidthCheck = s.nodes + s.nodes/widthChecks
	awaitsRoot := false // the parts would go to a method that leads only because it was first
	s.eachRace(func(r *race) {
		awaitsRoot = awaitsRoot || s.frontier.Root.Shared == 0 && (!r.planted || slices.ContainsFunc(r.trees, (*tree).awaitsRoot))
	})
	if !awaitsRoot && frontier.Divisible(s.frontier.Root, s.options.Parts) {
		s.stop()
	}
}
