package learn

// The two sides take turns of growing length, and one with poor prospects gets shorter ones.
// The search from above is far from a proof if its lessons span many more levels than those
// from below. Otherwise the cores are, if what they have lately gained is little beside the gap.

import (
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
)

const (
	firstTurn   = 2 * budget.Millisecond
	turnGrowth  = 8 // each turn is longer than the last by one part in so many
	upkeepShare = 8 // of a turn, for each kind of probing

	// recentTurns from below hold about three quarters of its work.
	recentTurns = 6
	greatestLag = 12 // of the cores
	// With a gap of at most nearSteps, each core may be the last, and they lag by at most nearLag.
	nearSteps = 8
	nearLag   = 2

	// The glue from above is high if it exceeds both of these.
	highGlue      = 14
	highGlueRatio = 1.6 // times that from below
	aboveLag      = 4
)

type turns struct {
	spent                int64 // by the search
	fromAbove            bool
	turn                 int64 // the usual length by now
	turnLeft             int64
	counted              core.Counts // when the present turn began
	glueBelow, glueAbove meanGlue
	lowers               []int64 // the bound before each turn from below
}

// meanGlue is the mean glue of the lessons of one side, in which a turn counts twice as much as the one before.
type meanGlue struct{ glue, lessons int64 }

func (m meanGlue) value() float64 { return float64(m.glue+1) / float64(m.lessons+1) }

func (e *Engine) noteGlue() {
	side, now := &e.glueBelow, e.solver.Counts
	if e.fromAbove {
		side = &e.glueAbove
	}
	side.glue = side.glue/2 + now.Glue - e.counted.Glue
	side.lessons = side.lessons/2 + now.Lessons - e.counted.Lessons
	e.counted = now
}

// changeTurn goes over to the other side, and does what is due between two turns.
func (e *Engine) changeTurn(work *budget.Budget) {
	if e.demands != nil {
		e.demands.refresh(work.Overdraft().Sub(e.turn / upkeepShare))
	}
	e.breakSymmetryIfDue(work)
	e.noteGlue()
	e.fromAbove = !e.fromAbove
	e.turn += e.turn / turnGrowth
	e.turnLeft = e.turn / e.lag()
	if !e.fromAbove {
		e.lowers = append(e.lowers, e.lower)
	}
}

// lag returns by what factor the turn that begins is shorter than usual.
func (e *Engine) lag() int64 {
	isAboveFar := e.glueAbove.value() > max(highGlue, highGlueRatio*e.glueBelow.value())
	switch {
	case e.limit == bound.Infinite || e.fromAbove != isAboveFar:
		return 1
	case e.fromAbove:
		return aboveLag
	case len(e.lowers) < recentTurns:
		return 1
	}
	gap, gain := e.limit+e.step-e.lower, max(e.step, e.lower-e.lowers[len(e.lowers)-recentTurns])
	rounds := min(max(1, gap/gain), greatestLag) // each takes four times the work of the last
	if gap <= nearSteps*e.step {
		return min(rounds, nearLag)
	}
	return min(rounds*rounds, greatestLag)
}
