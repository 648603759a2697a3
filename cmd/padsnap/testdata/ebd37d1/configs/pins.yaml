# yaml-language-server: $schema=flow.schema.json
# The terminals are DEF pins on the top metal.
jobs:
  - name: pins
    lef: ../testdata/die/*.lef
    def: ../testdata/die/pins.def
    pin-layer: M4
    pitch: 4.8
    strict: true
    output: ../out/pins.def
    plot: ../out/pins.png
