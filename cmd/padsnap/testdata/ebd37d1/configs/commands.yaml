# Each command that a flow can run, on the design of that release's demo.
defaults:
  lef: [../demo/tech.lef.gz, ../demo/cells.lef.gz]
jobs:
  - name: legalize
    def: ../demo/routed.def.gz
    via-layer: HB
    pitch: 0.8
    origin: auto
    max-move: min
    signoff: true
    output: ../out/legal.def
  - name: check
    command: check
    def: ../demo/legal.def.gz
    via-layer: HB
    pitch: auto
  - name: drc
    command: drc
    def: ../demo/legal.def.gz
    since: ../demo/routed.def.gz
    signoff: true
  - name: inspect
    command: inspect
    def: ../demo/legal.def.gz
    via-layer: HB
    pitch: 0.8
