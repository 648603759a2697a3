package wording

// The sentences of package stack.
func init() {
	register(sentences{
		"bad-shift":                  "--mate-offset: {cause}",
		"shift-too-far":              "--mate-offset is far beyond any die",
		"no-common-unit":             "the dies have {first} and {second} units per micron, which have no practical common unit",
		"no-die-area":                "{die} has no DIEAREA, so there is nowhere to put terminals",
		"pitch-not-whole":            "--pitch is not a whole number of the database units of {die} ({units} per micron)",
		"site-off-grid":              "the site at {site} faces a place of {die} that is off its grid of {grid} um; move the sites, or the die (--mate-offset)",
		"no-lattice-found":           "--pitch auto: there is no lattice with room for the pads that more than half of the terminals, and at least 3, are on; give a pitch",
		"default-origin-off-grid":    "the default origin {origin}, half a pitch from the die's corner, puts sites off the MANUFACTURINGGRID of {grid} um; give one, such as --origin {x},{y}",
		"map-header-skipped":         "{path}:{line}: neither die has {first} or {second}, so the line is skipped as a header",
		"map-swapped":                "{path}: the columns fit the dies only the other way round, and are taken so",
		"no-pairs":                   "no net has a terminal on both dies; if the nets are named differently, pair them in a --mate-map",
		"terminals-unpaired":         "{die}: no partner on the other die for {terminals}",
		"net-has-surplus":            "{die}: no partner on the other die for some terminals of {nets}, which are more here than there",
		"better-mirror":              "the terminals of a pair are {distance} um apart on average, but would be {better} um apart under --mirror {mirror}",
		"least-limit-needs-pairs":    "--max-move min needs every movable terminal to have a movable partner, which {terminals} of {die} lacks; give a length, or use --fixed",
		"fixed-partner-not-legal":    "{cause}: {terminal} of {die} must meet the fixed terminal {partner}, which faces no legal site of its own; move that, or fix both",
		"pairs-crowded":              "{cause}: within --max-move {limit}, {names} of {die} can reach {sites}, in the region from {from} to {to} um\nthey need at least --max-move {least}",
		"terminals-crowded":          "{cause}: {terminals} {where} can reach {sites} within --max-move {limit} ({names})\nthe least that works is --max-move {least}",
		"too-few-sites-for-pairs":    "{cause}: there are {pairs}, and {sites} legal on both dies{which}\n{die}: {census}\n{other}: {other_census}",
		"too-few-sites-for-unpaired": "{cause}: {die} has {terminals}, and {sites} left{which}\n{census}",
		"too-few-sites":              "{cause}: there are {terminals} and {sites}{which}\n{census}",
		"listed-sites-crowd":         "some listed sites are too close for some of the terminals, and no way was found to keep those apart; remove such sites\n{cause}",
		"more-violations":            "there are more violations that no move can mend; check lists them all",
		"two-outputs":                "{terminal} {detail}",
		"both-fixed":                 "{terminal} {detail}; both are fixed",
		"beyond-limits":              "{cause}: {count} {where} can reach {sites} within the limits of {names}\nraise those in --limits; --keep-legal gives a limit of 0, and --max-move holds too",
		"map-fits-both-ways":         "{path}: the columns fit the dies both ways round; by its header, the {column} column is taken for {die}, so {name} there bonds to {partner} of {mate}; to be sure, remove the header and put the names of --def first",
	})
}
