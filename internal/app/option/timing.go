package option

// Timing holds the options on timing and antennas.
type Timing struct {
	Slack, Nets string
	Antennas    bool
}
