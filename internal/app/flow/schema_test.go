package flow

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/internal/report"
)

const schemaFile = "../../../configs/flow.schema.json"

func TestShippedSchemaIsCurrent(t *testing.T) {
	var want bytes.Buffer
	lo.Must0(report.WriteJSON(&want, Schema()))
	if !bytes.Equal(lo.Must(os.ReadFile(schemaFile)), want.Bytes()) {
		t.Error("run: go run ./cmd/padsnap run --schema > configs/flow.schema.json")
	}
}

func TestSchemaJudgesFlows(t *testing.T) {
	schema := jsonschema.NewCompiler().MustCompile(schemaFile)
	flows := map[string]bool{
		"jobs: [{via_layer: null, wires: '${W}', pitch: 6.4um, sweep: {die: [a], origin: [[1, 2]]}}]": true,
		"defaults: {}":                     false,
		"jobs: [{ptch: 2}]":                false,
		"jobs: [{wires: mend}]":            false,
		"jobs: [{def: [a, b]}]":            false,
		"jobs: [{stagger: sometimes}]":     false,
		"jobs: [{sweep: {pitch: 2}}]":      false,
		"jobs: [{sweep: {wires: [mend]}}]": false,
	}
	for _, path := range lo.Must(filepath.Glob("../../../configs/*.yaml")) {
		flows[string(lo.Must(os.ReadFile(path)))] = true
	}
	for text, valid := range flows {
		var flow any
		lo.Must0(yaml.Unmarshal([]byte(text), &flow))
		if err := schema.Validate(flow); (err == nil) != valid {
			t.Errorf("%s\nwant valid %v, got %v", text, valid, err)
		}
	}
}
