package auction

// These numbers choose between ways that all end at the same bound. They were
// chosen by the work that they take on crowded and on uniform points. A step is
// what it costs a point to go to the next site. The error in the prices is about
// the eps of the phase before.

// The levels.
const (
	fewestToCoarsen = 400  // points
	crowdedSteps    = 6    // a node is crowded if its surplus of points is so many times its side
	crowdedShare    = 0.1  // of the points must be in crowded nodes
	coarseEps       = 0.15 // steps, at the end of a coarse level
	inheritedEps    = 2    // steps, at the start of the next finer one
	inheritReach    = 0.8  // coarse steps: how far around its site a coarse point sets prices
)

// The schedule of eps.
const (
	firstEps      = 0.35  // steps
	coldBids      = 6     // for each point; a first phase that takes more has too small an eps
	warmBids      = 12    // the same, after a coarser level
	warBids       = 200   // and in a later phase, whose new lists show that the prices are far too low
	spareBids     = 2     // for each point, until eps is doubled again
	bidsPerSearch = 10    // a search counts as this many
	hesitantShare = 0.1   // of the greatest cost; from there on eps is slow to grow
	limitShare    = 0.2   // of a limit on moves that binds widely, as the first eps
	shrink        = 4     // from phase to phase; with more, prices drift beyond what the lists cover
	gapMargin     = 1.15  // aims a little below the gap that is allowed
	finalEps      = 0.015 // steps; from there shortest paths are faster than further phases
	finalTieEps   = 0.7   // the same among ties, where paths are short
	wideCrowd     = 30000 // far points; with more, paths are longer and take over later
	localShare    = 0.02  // of the points may be far, for shortest paths to take over at once
)

// The bids.
const (
	greatestLead  = 3  // in eps; longer steps overshoot where a list lacks the second best
	headStart     = 4  // rounds of bids by points, before sites join in
	roundsPerLook = 10 // at whether such bidding still pairs them up
	biddingError  = 2  // in eps, for a search between bids
	visitsPerFit  = 30 // nodes are visited for each stale one, before it pays to fit the bounds again
)

// The lists of points that stay near their cheapest sites.
const (
	firstCount = 12  // sites in a first list
	firstReach = 2.3 // steps; holds about so many sites of a lattice
	nearCount  = 10  // sites in a renewed list
	nearReach  = 1.5 // steps beyond the value of the own site
	farSteps   = 6   // a point that pays more has too many good sites to list
	nearNoise  = 3   // in errors
	nearSlack  = 8   // in eps: by how much a list may fall behind before it is renewed
)

// The lists of the other points.
const (
	farNoise        = 5     // in errors; so much keeps the sites that are nearly as good
	farSlack        = 64    // in eps; their searches are dear, and prices in a crowd rise together
	spareLeaves     = 6     // in a search give sites to the sample
	spareMargin     = 2     // in errors: by how much those may be worse than the best
	searchEvery     = 6     // phases, while samples miss little
	thinPrimaryEps  = 1     // steps; below, a point's good sites for the primary cost are too few for samples to find
	thinWeightedEps = 0.3   // the same for movement with weights
	thinEps         = 0.002 // and without
)

// The exact finish.
const (
	noisePrice  = 4    // in eps: a lower primary price is taken for noise
	levelPasses = 7    // over the points, to level the prices among ties
	addedCount  = 2    // sites for each point in a round of column generation
	quickShare  = 0.02 // of the points must gain in a quick round, for the next to be quick too
)
