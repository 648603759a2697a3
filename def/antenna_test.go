package def

import (
	"slices"
	"testing"
)

func TestPinsKeepTheirAntennaValues(t *testing.T) {
	file, err := Parse("t.def", []byte(`UNITS DISTANCE MICRONS 1000 ; PINS 1 ; - p + NET n + ANTENNAPINDIFFAREA 0.5
+ ANTENNAMODEL OXIDE2 + ANTENNAPINGATEAREA 2 LAYER M3 + LAYER M3 ( 0 0 ) ( 1 1 ) + FIXED ( 5 5 ) N ; END PINS END DESIGN`))
	if err != nil {
		t.Fatal(err)
	}
	want := []PinAntenna{{"ANTENNAPINDIFFAREA", 0.5, "", 1}, {"ANTENNAPINGATEAREA", 2, "M3", 2}}
	if pin := file.Pins[0]; !slices.Equal(pin.Antennas, want) || len(pin.Ports[0].Shapes) != 1 {
		t.Errorf("got %+v", pin)
	}
}
