"""Prints where KLayout's reading of a design differs from a list of shapes.

usage: compare.py DBU DEF LEF... < SHAPES
Each line of SHAPES is a layer and the corners of a polygon.
"""

import sys
from collections import defaultdict

sys.path.append("/usr/lib/klayout/pymod")
import klayout.db as db


def read_design(dbu: int, design: str, lefs: list[str]) -> dict[str, db.Region]:
    options = db.LoadLayoutOptions()
    config = options.lefdef_config
    config.lef_files, config.read_lef_with_def, config.dbu = lefs, False, 1 / dbu
    config.macro_resolution_mode = 1
    config.produce_cell_outlines = config.produce_placement_blockages = config.produce_regions = False
    config.produce_labels = config.produce_lef_labels = False
    layout = db.Layout()
    layout.read(design, options)
    top = max(layout.top_cells(), key=lambda cell: cell.bbox().area())
    regions: dict[str, db.Region] = defaultdict(db.Region)
    for index in layout.layer_indexes():
        regions[layout.get_info(index).name.split(".")[0]].insert(top.begin_shapes_rec(index))
    return regions


def read_shapes() -> dict[str, db.Region]:
    regions: dict[str, db.Region] = defaultdict(db.Region)
    for line in sys.stdin:
        layer, *numbers = line.split()
        corners = [db.Point(int(x), int(y)) for x, y in zip(numbers[::2], numbers[1::2])]
        regions[layer].insert(db.Polygon(corners))
    return regions


theirs, ours = read_design(int(sys.argv[1]), sys.argv[2], sys.argv[3:]), read_shapes()
for name in sorted({*theirs, *ours}):
    for side, extra in (("KLayout", theirs[name] - ours[name]), ("padsnap", ours[name] - theirs[name])):
        for polygon in list(extra.each())[:10]:
            print(f"only {side} has {polygon} on {name}")
