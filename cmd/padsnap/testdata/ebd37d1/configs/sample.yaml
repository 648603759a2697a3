# yaml-language-server: $schema=flow.schema.json
# Two dies face to face: the terminals are the vias through the bond layer.
jobs:
  - name: sample
    lef: [../testdata/sample/tech.lef, ../testdata/sample/cells.lef]
    def: ../testdata/sample/sample.def
    via-layer: HB
    pitch: 3.2
    signoff: true
    output: ../out/sample.def
    report: ../out/sample.json
    moves: ../out/sample.csv
    plot: ../out/sample.html
