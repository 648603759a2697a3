# yaml-language-server: $schema=flow.schema.json
# What does a coarser pitch cost? OUT in the environment names another folder for the results.
jobs:
  - name: sample
    lef: ../testdata/sample/*.lef
    def: ../testdata/sample/sample.def
    via-layer: HB
    wires: keep
    sweep:
      pitch: [1.6, 2.4, 3.2, 4]
    output: ${OUT:-../out}/sweep/pitch-${pitch}.def
