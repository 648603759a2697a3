package memory

// A Policy says how much memory a process may hold, garbage included.
type Policy struct {
	Budget int64 // in bytes
}

// Once the live data nears the budget, it is passed by this much. With less
// room for garbage, the collector would take most of the time.
const (
	leastRoom = 128 << 20
	roomPart  = 5 // of the live bytes; the runtime's own tables take a third of that room
)

// Limit returns the soft limit for the runtime while so many bytes are live.
func (p Policy) Limit(live int64) int64 { return max(p.Budget, live+max(leastRoom, live/roomPart)) }
