package flow

import (
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/option"
)

type object = map[string]any

// Schema returns the JSON Schema of flow files, for editors. It knows keys and
// the shapes of values; Read checks the rest.
func Schema() any {
	const variable = `\$\{.+\}`
	definitions := object{
		"text":     object{"type": []string{"string", "number"}, "minLength": 1},
		"texts":    anyOf(ref("text"), listOf(ref("texts"))),
		"variable": object{"type": "string", "pattern": variable},
	}
	keys := object{
		"name":    object{"description": "the job's name in the table and the report, and in ${name}", "$ref": "#/$defs/text"},
		"after":   object{"description": "the names of jobs above this one that must succeed before it starts", "$ref": "#/$defs/texts"},
		"sweep":   ref("sweep"),
		"command": object{"description": "what the job does (default: legalize)", "anyOf": []any{object{"enum": commandNames}, ref("variable")}},
	}
	swept := object{}
	for _, o := range lo.UniqBy(option.For(commands), func(o option.Option) string { return o.Name }) {
		definition := anyOf(append(valueSchemas(o), object{"type": "null"})...)
		definition["description"] = strings.ReplaceAll(o.Help, "`", "")
		definitions[o.Name] = definition
		for _, key := range []string{o.Name, strings.ReplaceAll(o.Name, "-", "_")} {
			keys[key], swept[key] = ref(o.Name), listOf(ref(o.Name))
		}
	}
	definitions["job"] = object{"type": "object", "properties": keys, "additionalProperties": false}
	definitions["sweep"] = object{
		"description": "one job for each combination of these values; each is also a ${variable}",
		"type":        "object", "properties": swept, "additionalProperties": listOf(ref("texts")),
	}
	return object{
		"$schema":    "https://json-schema.org/draft/2020-12/schema",
		"title":      "padsnap flow",
		"type":       "object",
		"properties": object{"defaults": ref("job"), "sweep": ref("sweep"), "jobs": listOf(ref("job"))},
		"required":   []string{"jobs"}, "additionalProperties": false,
		"$defs": definitions,
	}
}

func valueSchemas(o option.Option) []any {
	switch {
	case o.List || o.Kind == option.Lengths || o.Kind == option.Names:
		return []any{ref("texts")}
	case o.Kind == option.Choice:
		return []any{object{"enum": o.Choices}, ref("variable")}
	case o.Kind == option.Switch:
		return []any{object{"type": "boolean"}, ref("variable")}
	}
	return []any{ref("text")}
}

func ref(name string) object      { return object{"$ref": "#/$defs/" + name} }
func listOf(item any) object      { return object{"type": "array", "items": item, "minItems": 1} }
func anyOf(schemas ...any) object { return object{"anyOf": schemas} }
