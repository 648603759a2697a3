# yaml-language-server: $schema=flow.schema.json
# Two dies in two DEFs: each bump of one meets the top-layer pin of its net on the other.
jobs:
  - name: two-dies
    lef: ../testdata/die/*.lef
    def: ../testdata/die/bumps.def
    master: BUMP
    pitch: 6.4
    output: ../out/${name}-base.def
    plot: ../out/${name}.png

    mate: ../testdata/die/pins.def
    mate_pin_layer: M4
    mirror: none
    mate_output: ../out/${name}-top.def
