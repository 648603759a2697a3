package auction

// These numbers choose between ways that all end at the same bound. They were
// chosen by the work that they take on crowded and on uniform points. A blur is
// about the error in the prices: the eps of the phase before.

// The schedule of eps.
const (
	firstShare    = 0.35  // of the cost of a step to the next site
	usualBids     = 6     // for each point; a first phase that takes more has too small an eps
	spareBids     = 2     // for each point, until eps is doubled again
	bidsPerSearch = 10    // a search counts as this many
	hesitantShare = 0.1   // of the greatest cost; from there on eps is slow to grow
	shrink        = 3.5   // from phase to phase; with more, prices drift beyond what the lists cover
	gapMargin     = 1.15  // aims a little below the gap that is allowed
	finalShare    = 0.09  // of the first eps; from there shortest paths are faster than further phases
	finalTieShare = 1     // the same among ties in wire length, where paths are short
	wideCrowd     = 20000 // far points; with more, paths are longer and take over later
	localShare    = 0.02  // of the points may be far, for shortest paths to take over at once
	greatestLead  = 2     // in eps; longer steps overshoot where a list lacks the second best
	limitShare    = 0.2   // of a limit on moves that binds widely
	noisePrice    = 4     // in eps: a lower wire price is taken for noise
	headStart     = 4     // rounds of bids by points, before sites join in
	roundsPerLook = 50    // at whether such bidding still pairs them up
)

// The lists of points that stay near their cheapest sites. Lengths are in steps to the next site.
const (
	firstCount = 8   // sites in a first list
	firstReach = 1.9 // holds about so many sites of a lattice
	nearCount  = 10  // sites in a renewed list
	nearReach  = 1.5 // beyond the value of the own site
	farSteps   = 6   // a point that pays more has too many good sites to list
	nearNoise  = 3   // in blurs
	nearSlack  = 8   // in eps: by how much a list may fall behind before it is renewed
)

// The lists of the other points.
const (
	farNoise    = 8   // in blurs; so much keeps the sites that are nearly as good
	farSlack    = 64  // in eps; their searches are dear, and prices in a crowd rise together
	keptGain    = 0.5 // in blurs: what a site must gain to be kept
	searchEvery = 3   // phases, but for wire length: otherwise samples miss little
	addedCount  = 2   // sites for each point in a round of column generation
)

// Searches between bids.
const (
	biddingBlur  = 2  // in eps
	visitsPerFit = 30 // nodes are visited for each stale one, before it pays to fit the bounds again
)
