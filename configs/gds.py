"""Streams a die out to GDS, with KLayout.

usage: klayout -b -r gds.py -rd die=dies/lower -rd layers=layers.map -rd cells=cells.gds -rd out=lower.gds

It reads DIE.def and DIE.lef. Each macro that `cells` has (any number of files, between commas) is taken
from there, and any other is drawn from its LEF pins, as the bumps must be. It names those others.
"""

from pathlib import Path

import pya

given: dict[str, str] = globals()
options = pya.LoadLayoutOptions()
reader = options.lefdef_config
reader.read_lef_with_def = False
reader.lef_files = [str(Path(given["die"] + ".lef").resolve())]
reader.map_file = str(Path(given["layers"]).resolve())
reader.macro_resolution_mode = 1  # draw every macro from the LEF
words = Path(reader.lef_files[0]).read_text(errors="replace").split()
reader.dbu = 1 / float(words[words.index("DATABASE") + 2])
options.lefdef_config = reader

layout = pya.Layout()
layout.read(given["die"] + ".def", options)
top = layout.top_cell()
macros = {instance.cell.name for instance in top.each_inst()} & set(words)

for path in filter(None, given.get("cells", "").split(",")):
    library = pya.Layout()
    library.read(path)
    for name in sorted(macros):
        if library.has_cell(name):
            layout.cell(name).clear()
            layout.cell(name).copy_tree(library.cell(name))
            macros.remove(name)

print("drawn from the LEF:", *sorted(macros))
top.write(given["out"])
