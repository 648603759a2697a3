package edit

// Preview returns a log that has only one net, with some changes that l has not taken in.
// It reuses the memory of an earlier preview, which may be nil, and serves only CutsOf and Additions.
func (l *Log) Preview(earlier *Log, net int32, c Changes) *Log {
	p := earlier
	if p == nil {
		p = &Log{design: l.design, nets: make([]*netLog, len(l.nets)), viaIndex: l.viaIndex, grownNets: []int32{net}}
	}
	p.nets[p.grownNets[0]], p.grownNets[0] = nil, net
	if l.nets[net] != nil {
		p.nets[net] = new(*l.nets[net]) // Merge makes new lists
	}
	own := NewChanges()
	if cuts := c.Cuts[net]; cuts != nil {
		own.Cuts[net] = cuts
	}
	if added := c.Added[net]; added != nil {
		own.Added[net] = added
	}
	p.Merge(own)
	return p
}

// IsEdited reports whether a net has any change.
func (l *Log) IsEdited(net int32) bool { return l.nets[net] != nil }
