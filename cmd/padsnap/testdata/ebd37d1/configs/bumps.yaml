# yaml-language-server: $schema=flow.schema.json
# The terminals are bumps. The pin on each rides along.
defaults:
  lef: ../testdata/die/*.lef
  def: ../testdata/die/bumps.def
  master: BUMP*
  output: ../out/${name}.def
  bmap: ../out/${name}.bmap
  plot: ../out/${name}.svg

jobs:
  - name: bumps
    pitch: 6.4

  - name: bumps-staggered
    pitch: [6.4, 5.6]
    stagger: true
