# yaml-language-server: $schema=flow.schema.json
# From a routed stack to two filled dies and their 3DBlox assembly. Each job waits for the one before it.
defaults:
  lef: [../testdata/sample/tech.lef, ../testdata/sample/cells.lef]
  via-layer: HB
  pitch: 3.2
jobs:
  - name: legal
    def: ../testdata/sample/sample.def
    fill: true
    signoff: true
    output: ../out/filled.def
  - name: dies
    command: split
    after: legal
    def: ../out/filled.def
    mirror: x
    output: ../out/dies
  - name: bonded
    command: check
    after: dies
    stack: ../out/dies/stack.3dbx
