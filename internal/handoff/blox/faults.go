package blox

import "fmt"

// A Fault is something that keeps the dies from being bonded as they lie.
type Fault struct {
	Name   string // of a connection or an instance
	Where  Position
	Detail string
}

// Faults returns the connections whose faces do not meet, and the instances that overlap.
func (a *Assembly) Faults() (faults []Fault) {
	for _, c := range a.Connections {
		if detail := a.faultOf(c); detail != "" {
			faults = append(faults, Fault{c.Name, c.Defined, detail})
		}
	}
	for k, i := range a.Instances {
		for _, other := range a.Instances[:k] {
			if i.Outline().Overlaps(other.Outline()) && i.Z < other.Z+other.Chiplet.Thickness && other.Z < i.Z+i.Chiplet.Thickness && !a.embeds(i, other) {
				faults = append(faults, Fault{i.Name, i.Defined, "lies partly inside " + other.Name})
			}
		}
	}
	return faults
}

// embeds reports whether one of two instances is bonded inside the other, as a bridge is.
func (a *Assembly) embeds(i, k *Instance) bool {
	for _, c := range a.Connections {
		joins := c.Top.Instance == i && c.Bottom.Instance == k || c.Top.Instance == k && c.Bottom.Instance == i
		if joins && (!c.Top.isSurface() || !c.Bottom.isSurface()) {
			return true
		}
	}
	return false
}

func (f Face) isSurface() bool { return f.Region.Side == Front || f.Region.Side == Back }

func (f Face) looksUp() bool { return (f.Region.Side == Front) != f.Instance.FaceDown }

func (a *Assembly) faultOf(c *Connection) string {
	switch {
	case !c.IsBond():
		return ""
	case !c.Top.Box().Overlaps(c.Bottom.Box()):
		return fmt.Sprintf("joins %s and %s, which do not overlap", c.Top, c.Bottom)
	case !c.Top.isSurface() || !c.Bottom.isSurface():
		return ""
	case c.Top.looksUp():
		return fmt.Sprintf("has %s as its top, which faces up", c.Top)
	case !c.Bottom.looksUp():
		return fmt.Sprintf("has %s as its bottom, which faces down", c.Bottom)
	}
	below := c.Bottom.Instance
	if gap := c.Top.Instance.Z - below.Z - below.Chiplet.Thickness; below.Chiplet.Thickness > 0 && gap != c.Thickness {
		return fmt.Sprintf("is %s um thick, but its faces are %s um apart", a.Scale.Format(c.Thickness), a.Scale.Format(gap))
	}
	return ""
}
