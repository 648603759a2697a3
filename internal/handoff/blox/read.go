package blox

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"
	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A reader reads a file and those that it includes into one assembly.
type reader struct {
	assembly  *Assembly
	open      []string // the files that are being read, from the outermost
	values    int
	chiplets  map[string]*Chiplet
	instances map[string]*Instance
}

// Read reads a .3dbx and the files that it includes. Errors start with a file and a line.
func Read(path string) (*Assembly, error) {
	r := &reader{assembly: &Assembly{Scale: scale}, chiplets: map[string]*Chiplet{}, instances: map[string]*Instance{}}
	if err := r.read(path); err != nil {
		return nil, err
	}
	if len(r.assembly.Instances) == 0 {
		return nil, Position{path, 1}.Errorf("there is no ChipletInst; name the .3dbx of the assembly")
	}
	return r.assembly, nil
}

func (r *reader) read(path string) error {
	file, err := textfile.Read(path)
	if err != nil {
		return err
	}
	d := &document{path: path, values: &r.values}
	if err := d.parse(file.Text); err != nil {
		return err
	}
	r.assembly.documents, r.open = append(r.assembly.documents, d), append(r.open, path)
	root := d.root.Content[0]
	sections := d.fields(entry{root, root}, "a 3DBlox file", "Header", "ChipletDef", "Design", "ChipletInst", "Stack", "Connection")
	precision := r.header(d, sections["Header"])
	r.open = r.open[:len(r.open)-1]
	each := func(section string) []entry {
		if sections[section] == nil {
			return nil
		}
		return d.entries(sections[section], section)
	}
	for _, e := range each("ChipletDef") {
		r.chiplet(d, e, precision)
	}
	if n := sections["Design"]; n != nil {
		r.design(d, n)
	}
	first := len(r.assembly.Instances)
	for _, e := range each("ChipletInst") {
		r.instance(d, e)
	}
	r.stack(d, each("Stack"), r.assembly.Instances[first:])
	for _, e := range each("Connection") {
		r.connection(d, e)
	}
	return d.err
}

// header reads the files that a header includes, and returns its precision.
func (r *reader) header(d *document, n *yaml.Node) (precision int64) {
	if n == nil {
		return 0
	}
	fields := d.fields(entry{n, n}, "Header", "version", "unit", "precision", "include")
	if unit := d.text(fields["unit"]); !slices.Contains([]string{"", "micron", "microns", "um"}, strings.ToLower(unit)) {
		d.failf(fields["unit"], "the unit %.40q is not supported; lengths must be in micron", unit)
	}
	if n := fields["precision"]; n != nil {
		if precision, _ = strconv.ParseInt(d.text(n), 10, 32); precision < 1 || precision > 1_000_000 {
			d.failf(n, "the precision must be a whole number from 1 to 1000000")
		}
	}
	for _, file := range d.files(fields["include"], true) {
		isFile := func(path string) bool { return safefile.Same(path, file.Path) }
		switch {
		case d.err != nil:
		case slices.ContainsFunc(r.open, isFile):
			d.err = file.Named.Errorf("%s includes itself", file.Path)
		case slices.ContainsFunc(r.assembly.documents, func(other *document) bool { return isFile(other.path) }):
		case len(r.assembly.documents) == maxFiles:
			d.err = file.Named.Errorf("the includes are past the limit of %d files", maxFiles)
		default:
			if d.err = file.Check(); d.err == nil {
				d.err = r.read(file.Path)
			}
		}
	}
	return precision
}

func (r *reader) chiplet(d *document, e entry, precision int64) {
	c := &Chiplet{Name: e.key.Value, Precision: precision, Defined: d.at(e.key)}
	what := "chiplet " + c.Name
	if first := r.chiplets[c.Name]; first != nil {
		d.failf(e.key, "%s is defined twice; the first is at %s:%d", what, first.Defined.Path, first.Defined.Line)
	}
	fields := d.fields(e, what, "type!", "design_area", "thickness", "offset", "shrink", "tsv", "seal_ring_width",
		"scribe_line_remaining_width", "cad_layer", "regions", "external")
	if kind := d.text(fields["type"]); !slices.Contains([]string{"die", "rdl", "ip", "substrate"}, kind) {
		d.failf(fields["type"], "a chiplet of type %.40q is not supported; it may be die, rdl, ip or substrate", kind)
	}
	if n := fields["shrink"]; n != nil && d.length(n) != int64(scale) {
		d.failf(n, "a shrink other than 1 is not supported")
	}
	c.Size, c.Offset, c.Thickness = d.point(fields["design_area"]), d.point(fields["offset"]), d.length(fields["thickness"])
	if min(c.Size.X, c.Size.Y) <= 0 || c.Thickness < 0 {
		d.failf(cmp.Or(fields["design_area"], e.key), "%s needs a design_area, and its sizes must be positive", what)
	}
	for _, key := range []string{"seal_ring_width", "scribe_line_remaining_width"} {
		widths := d.lengths(fields[key], 4) // left, bottom, right, top
		c.Size = c.Size.Add(geom.Point{X: widths[0] + widths[2], Y: widths[1] + widths[3]})
	}
	if n := fields["regions"]; n != nil {
		c.Regions = lo.Map(d.entries(n, "regions"), func(e entry, _ int) *Region { return d.region(e, c) })
	}
	external := d.external(fields["external"], "apr_tech_file", "lef_file", "def_file")
	c.LEF = append(d.files(external["apr_tech_file"], true), d.files(external["lef_file"], true)...)
	c.DEF = d.file(external["def_file"])
	r.chiplets[c.Name], r.assembly.Chiplets = c, append(r.assembly.Chiplets, c)
}

// external returns the values of some keys, which are in lower case. The other files are only noted.
func (d *document) external(n *yaml.Node, keys ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	if n == nil {
		return values
	}
	for _, e := range d.entries(n, "external") {
		switch key := strings.ToLower(e.key.Value); {
		case slices.Contains(keys, key):
			values[key] = e.value
		case strings.HasSuffix(key, "_file"):
			d.files(e.value, false)
		default:
			d.failf(e.key, "%.40q is not supported in external, whose keys end in _file", e.key.Value)
		}
	}
	return values
}

func (d *document) region(e entry, c *Chiplet) *Region {
	what := "region " + e.key.Value
	fields := d.fields(e, what, "side!", "coords!", "layer", "gds_layer", "bmap", "pmap")
	region := &Region{Name: e.key.Value, Side: Side(d.text(fields["side"])), Layer: d.text(fields["layer"]), BumpMap: d.file(fields["bmap"])}
	d.files(fields["pmap"], false)
	if !slices.Contains([]Side{Front, Back, "internal", "internal_ext"}, region.Side) {
		d.failf(fields["side"], "the side of %s must be front, back, internal or internal_ext", what)
	}
	corners := lo.Map(d.list(fields["coords"]), func(n *yaml.Node, _ int) geom.Point { return d.point(n) })
	if len(corners) > 0 {
		region.Box = geom.Bounds(corners)
	}
	box := region.Box
	isCorner := func(p geom.Point) bool {
		return (p.X == box.Min.X || p.X == box.Max.X) && (p.Y == box.Min.Y || p.Y == box.Max.Y)
	}
	if len(corners) != 4 || len(lo.Uniq(corners)) != 4 || !lo.EveryBy(corners, isCorner) {
		d.failf(fields["coords"], "%s is not the four corners of a rectangle; other shapes are not supported", what)
	}
	if outline := (geom.Rect{Max: c.Size}); outline.Union(box) != outline {
		d.failf(fields["coords"], "%s reaches outside its die %s, which is %s by %s um", what, c.Name, scale.Format(c.Size.X), scale.Format(c.Size.Y))
	}
	return region
}

func (r *reader) design(d *document, n *yaml.Node) {
	if r.assembly.Name != "" {
		d.failf(n, "a second Design, as for a stack within a stack, is not supported")
	}
	fields := d.fields(entry{n, n}, "Design", "name!", "external")
	r.assembly.Name, r.assembly.Verilog = d.text(fields["name"]), d.file(d.external(fields["external"], "verilog_file")["verilog_file"])
}

func (r *reader) instance(d *document, e entry) {
	what := "instance " + e.key.Value
	fields := d.fields(e, what, "reference!", "is_master", "external")
	chiplet := r.chiplets[d.text(fields["reference"])]
	if chiplet == nil {
		d.failf(fields["reference"], "no ChipletDef defines %.40q; is its .3dbv included?", fields["reference"].Value)
		return
	}
	if r.instances[e.key.Value] != nil {
		d.failf(e.key, "%s is defined twice", what)
	}
	own := d.file(d.external(fields["external"], "def_file")["def_file"])
	i := &Instance{Name: e.key.Value, Chiplet: chiplet, DEF: own, Defined: d.at(e.key)}
	chiplet.DEF = cmp.Or(chiplet.DEF, own) // one instance may name it for all
	r.instances[i.Name], r.assembly.Instances = i, append(r.assembly.Instances, i)
}

// stack places the instances of one file.
func (r *reader) stack(d *document, entries []entry, instances []*Instance) {
	placed := map[*Instance]bool{}
	for _, e := range entries {
		i := r.instances[e.key.Value]
		if i == nil {
			d.failf(e.key, "no ChipletInst defines %.40q", e.key.Value)
			return
		}
		fields := d.fields(e, "the place of "+i.Name, "loc!", "z!", "orient!")
		i.At, i.Z, placed[i] = d.point(fields["loc"]), d.length(fields["z"]), true
		var known bool
		if i.Orient, i.FaceDown, known = parseOrient(d.text(fields["orient"])); !known {
			d.failf(fields["orient"], "%.40q is no orientation, such as R0, R90, MY, MZ or MZ_MX_R90", fields["orient"].Value)
		}
	}
	for _, i := range instances {
		if i.DEF = cmp.Or(i.DEF, i.Chiplet.DEF); !placed[i] {
			d.err = cmp.Or(d.err, i.Defined.Errorf("instance %s has no place in Stack", i.Name))
		}
	}
}

// parseOrient reads MZ, a mirror and a rotation, in that order. Any two may be left out.
func parseOrient(name string) (orient geom.Orient, faceDown, ok bool) {
	parts := strings.Split(strings.Replace(strings.Replace(name, "XR", "X_R", 1), "YR", "Y_R", 1), "_")
	if faceDown = parts[0] == "MZ"; faceDown {
		parts = parts[1:]
	}
	probe := geom.Point{X: 1, Y: 2} // each orientation takes it to another place
	image := probe
	for _, choices := range [][]geom.Orient{{geom.FN, geom.FS}, {geom.N, geom.W, geom.S, geom.E}} {
		if o, found := lo.Find(choices, func(o geom.Orient) bool { return len(parts) > 0 && orientNames[o] == parts[0] }); found {
			image, parts = o.Apply(image), parts[1:]
		}
	}
	for orient.Apply(probe) != image {
		orient++
	}
	return orient, faceDown, len(parts) == 0
}

func (r *reader) connection(d *document, e entry) {
	fields := d.fields(e, "connection "+e.key.Value, "top!", "bot!", "thickness")
	c := &Connection{Name: e.key.Value, Top: r.face(d, fields["top"]), Bottom: r.face(d, fields["bot"]), Thickness: d.length(fields["thickness"]), Defined: d.at(e.key)}
	if c.Top.Instance == c.Bottom.Instance {
		d.failf(e.key, "connection %s needs two different sides", c.Name)
	}
	for _, other := range r.assembly.Connections {
		if other.Top == c.Top && other.Bottom == c.Bottom {
			d.failf(e.key, "connection %s repeats %s", c.Name, other.Name)
		}
	}
	r.assembly.Connections = append(r.assembly.Connections, c)
}

func (r *reader) face(d *document, n *yaml.Node) Face {
	path := d.text(n)
	if path == "" || path == "~" {
		return Face{}
	}
	instance, region, found := strings.Cut(path, ".regions.")
	i := r.instances[instance]
	switch {
	case !found:
		d.failf(n, "%.60q is not of the form instance.regions.name, or ~", path)
	case i == nil && strings.Contains(instance, "/"):
		d.failf(n, "%.60q is in a stack within a stack, which is not supported", path)
	case i == nil:
		d.failf(n, "no ChipletInst defines %.40q", instance)
	default:
		if own, found := lo.Find(i.Chiplet.Regions, func(r *Region) bool { return r.Name == region }); found {
			return Face{i, own}
		}
		d.failf(n, "chiplet %s has no region %.40q", i.Chiplet.Name, region)
	}
	return Face{}
}
