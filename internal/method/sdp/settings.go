package sdp

// Costs are scaled so that their rows have this root mean square norm. Every
// penalty, gap and tolerance below is in the units that result.
const rowNorm = 5.0

// The penalties of the augmented Lagrangian. Those of rows apply after each is
// scaled to a norm of 1, and those of products are shared among the n of a row.
const (
	trianglePenalty  float32 = 0.6
	pentagonPenalty  float32 = 0.25
	heptagonPenalty  float32 = 0.15
	rowPenalty       float32 = 1
	productPenalty   float32 = 300
	equalityPenalty  float32 = 300
	squarePenalty    float32 = 12
	quadraticPenalty float32 = 150
)

// The descent.
const (
	memory         int     = 4    // the steps that the quasi-Newton method remembers
	cutStiffness   float32 = 0.6  // the curvature that a cut adds to a member, per unit of penalty
	overshoot      float32 = 0.9  // a step may end with this share of its first slope, uphill
	longestMove    float32 = 0.5  // the root mean square of the moves of the rows in one step
	overRelaxation float32 = 1.35 // an update moves the multiplier of a cut by this many times its change
	roundSteps     int     = 10   // between two updates of the multipliers
	roundUpdates   int     = 1
	roundNoise     float32 = 0.02 // the width of what is added to each entry of V
	polishSteps    int     = 22   // the same three, once the estimate has passed the target
	polishUpdates  int     = 2
	polishNoise    float32 = 0.002
	spareLevel     float32 = 0.0004 // a direction that holds less of the trace of X is spare
	spareRigid     float32 = 0.9    // this share of the rigidity does not count in that trace
	spareColumns   int     = 2      // that V should have
)

// The separation. Numbers are for each vertex and round.
const (
	leastForce         float32 = 0.007 // a cut with a smaller multiplier is dropped
	leastViolation     float32 = 0.08
	trianglesPerVertex float64 = 4
	pentagonTrials     float64 = 4 // on a tiny node, and twice that from trialsOrder on
	trialsOrder        int     = 400
	heptagonTrials     float64 = 1.5
	newcomerClasses    int     = 16 // a trial brings in the best vertex of one of these
	sweeps             int     = 2  // over the members of a cut, in one trial
	productsPerVertex  int     = 10
)

// The course of the rounds.
const (
	nodePatience  float64 = 4
	rootPatience  float64 = 16
	polishRun     int     = 4 // of this many rounds past the target, one separates
	nodePolishes  int     = 3
	steadyRounds  float64 = 8 // see stalled
	mostRounds    int     = 300
	usualLoss     float64 = 1     // what a certificate falls short of the estimate
	closingMargin float64 = 1     // by how much the estimate must pass the target before a node of the tree is polished
	roughLoss     float64 = 0.06  // what a certificate falls short for each vertex, at a point that is not polished
	broadWidth    float64 = 600   // a node of greater width has hundreds below it
	doublingWidth float64 = 250   // a node that is wider by this much has twice the patience
	wideRounds    int     = 16    // after which that ends below the root, or a split would take very long
	reportEvery   int     = 16    // rounds of a root
	firstReport   int64   = 200e6 // ticks after which a root reports, whatever its round
	reportShare   int64   = 10    // such reports take at most one part in this many of the work
	lastOffers    int     = 3     // before giving up on a root
	lastRoundings int     = 8     // for each of them
	roundings     int     = 2     // for any other offer
)

// The certificates.
const (
	anchorMargin float64 = 1.3      // over the least shift that suffices without cuts
	shiftWaste   float64 = 1.0 / 16 // the share of the gap that a shift may give away
	fittedWaste  float64 = 1.0 / 64 // the same after a fit of the diagonal
	steepness    float64 = 1000     // the weight of the square of an equality
	fixingGap    float64 = 0.1      // times the rigidity: the gap below which pairs may get fixed
	fixingShift  float64 = 0.5      // the least eigenvalue for fixing, in units of gap/n
	mergeShare   int     = 20       // merging one vertex in this many is worth a new node
	quickOrder   int     = 300      // a certificate of this order is made even when work is exhausted
)

// The fit of a certificate's diagonal. On smaller nodes it costs more than it gains.
const (
	fittedOrder    int     = 400
	firstFitSteps  int     = 30   // from a random point, at which the cuts never seem to pay
	fitSteps       int     = 15   // at each share of the cuts
	lastFitSteps   int     = 25   // more at the last
	roughRelief    float64 = 0.05 // 1 less the first share tried, at a point that is not polished
	polishedRelief float64 = 0.01
	leastRelief    float64 = 1e-4
	reliefStride   float64 = 1.6 // the factor by which the relief changes, until the bound turns
	mostReliefs    int     = 5
)

// Presolve.
const (
	fixingPatience   float64 = 100
	probingPatience  float64 = 60
	presolvePolishes int     = 20
	probeFailures    int     = 6 // at the safest pairs, in a row, end the probing
	agreementStep    float32 = 0.3
	caution          float64 = 1e-8 // leaves the checker this share of the size of the costs
)

// Large sparse models.
const (
	firstLargeRank   int     = 48
	mostLargeEntries int     = 1 << 21 // of V, unless it has the least rank
	ampleShare       float64 = 0.98    // of the cuts in a certificate, below which V is widened
	plainRank        int     = 32
	plainRounds      int     = 3 // before the first separation
	// A certificate that closes less than one part in stalledGain of the gap gives the rivals stalledLag times the work.
	stalledGain      int64 = 50
	stalledLag       int64 = 3
	largeVertexBytes int64 = 4000
	largeEdgeBytes   int64 = 400

	patchOrder         int     = 48 // the most vertices
	patchTriangles     int     = 4  // that it keeps
	patchPentagons     int     = 3  // trials
	patchCutsPerVertex float64 = 2
	scarceTriangles    float64 = 0.7 // for each vertex in a round

	largeFitSteps  int     = 60
	leastStiffness float64 = 0.01
	lanczosSteps   int     = 80
	shiftExcess    float64 = 0.15 // a shift exceeds its estimate by this share,
	leastExcess    float64 = 5e-5 // or by this much of the stiffness,
	widestGap      float64 = 0.05 // or by fittedWaste of the gap, which counts up to this share of the costs
	excessGrowth   float64 = 4    // after a failure
	// A factor may have factorEntries, and factorEntriesPerEdge for each edge and vertex.
	factorEntries        int = 1 << 24
	factorEntriesPerEdge int = 64
	// The degree of a trace triples from one to the next.
	leastDegree int = 16
	mostDegree  int = 48
)
