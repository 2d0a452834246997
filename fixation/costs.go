package fixation

// What the steps of the rules cost, in ticks of about a nanosecond. They steer
// the allowances, so a change here can change a result. BenchmarkPresolve reports
// how long a tick really takes.

// The costs that are the same in every model.
const (
	// Changing the model and its components.
	removalTicks     = 100  // a variable, besides its edges
	staleCheckTicks  = 2    // asking whether a variable of a part was touched
	newPartTicks     = 300  // a part, besides its terms
	extractionTicks  = 1000 // a part's model, besides its terms
	partLookupTicks  = 1    // asking whether a rule has seen a part
	descentTermTicks = 50   // a term, in a descent from the incumbent

	// The vertex rules.
	scanEdgeTicks      = 1   // reading an edge in a list at hand
	trianglePairTicks  = 2   // comparing two edges at a corner
	cliqueEdgeTicks    = 3   // comparing an edge with the clique's
	tableTicks         = 100 // an elimination, besides its patterns
	tablePatternTicks  = 4   // a pattern, besides one tick for each variable
	windowPairTicks    = 5   // loading two variables, besides the search for their edge
	windowFlipTicks    = 12  // moving to the next pattern
	windowRefusalTicks = 10  // a pattern that a single flip improves
	windowSubsetTicks  = 8   // the gain of a subset

	// The rules that read the rows by their columns.
	columnTermTicks      = 20  // entering a term in its column
	substitutionTicks    = 300 // bringing a row up to date, besides its terms
	substitutedTermTicks = 50
	rowLookupTicks       = 4  // asking whether a rule has seen a row
	columnEntryTicks     = 12 // finding a variable's coefficient in a row
	partnerTicks         = 3  // noting or testing a partner
	coveredItemTicks     = 60 // sorting a literal for a cover by cliques
	movedTermTicks       = 5  // a term of a row or of the objective, under a move
	tightenedTermTicks   = 60
	overlapTicks         = 3  // counting a row that shares a variable
	comparisonTicks      = 80 // two rows, besides their terms
	comparedTermTicks    = 6

	// The part rules that need no core.
	fieldTicks        = 5   // a variable, in components
	redundantRowTicks = 50  // a row
	productTermTicks  = 30  // indexing a term
	productEdgeTicks  = 2   // trying a product against a row
	networkTicks      = 500 // a roof dual's network, besides its terms
	claimTicks        = 200 // a claim of probe, besides its literals
	claimLitTicks     = 30  // a literal of it

	// The core, besides what its solver counts.
	coreTicks          = 1000 // a core, besides its variables
	coreVariableTicks  = 50
	coreLoadTermTicks  = 300 // an estimate for each term, of adding all the conditions
	coreSolveTermTicks = 50  // and of finding one solution
	moveTicks          = 200 // the condition of a move
	phaseTicks         = 4   // a variable's random phase
	refineTicks        = 5   // a variable's new class
	rowProbeTicks      = 20  // a variable, in rowprobe
	sortEdgeTicks      = 150 // an edge, in flips
	thirdFlipTicks     = 5   // trying a third variable for a move
	swapTicks          = 20  // testing whether an exchange keeps the rows
	conditionTicks     = 300 // starting on the covers of a condition
	coverItemTicks     = 100 // an item of it
	coverTicks         = 500 // a cover
	shorterTicks       = 50  // comparing a shorter cover with the known solutions
)

// costs are those that grow as the graph leaves the cache.
type costs struct {
	reach  int64 // going to a vertex
	glance int64 // the same, where several such reads overlap
	visit  int64 // calling a vertex rule

	movedEdge     int64 // an edge of a variable that is removed
	markedEdge    int64 // twins: noting the weight of an edge
	twinCandidate int64 // twins: a neighbour's neighbour
	twinTest      int64 // twins: a test, besides its edges
	twinEdge      int64 // twins: an edge of it
	borderEdge    int64 // separator: an edge of a variable that may join
	windowEdge    int64 // neighbourhood: an edge of a variable that joins

	// These are for each term of a part.
	partTerm      int64 // finding it as a component
	patchTerm     int64 // cutting it out as a patch
	extractedTerm int64 // copying it into a model
	networkTerm   int64 // building its roof dual's network
	flowTerm      int64 // an estimate of that and one phase of the flow
}

// cachedReach is the cost of going to a vertex of a small graph.
const cachedReach = 8

func newCosts(reach int64) costs {
	return costs{
		reach: reach, glance: reach / 2, visit: 10 + reach/4,
		movedEdge: 3 * reach, markedEdge: 2 + reach/4, twinCandidate: 1 + reach/4, twinTest: 5 + reach/2, twinEdge: 2 + reach/8,
		borderEdge: 2 + reach/16, windowEdge: 4 + reach/4,
		partTerm: 50 + reach/2, patchTerm: 3 * reach, extractedTerm: 40 + reach/2, networkTerm: 30 + reach, flowTerm: 60 + 5*reach,
	}
}

// times returns the cost of doing something count times.
func times(count int, ticks int64) int64 { return int64(count) * ticks }
