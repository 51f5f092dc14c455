description: Shares of a property's variance, for constants that vary independently.
required: [model, ranges, properties]
properties:
  model: {$ref: "common#/$defs/name"}
  ranges:
    type: object
    minProperties: 1
    additionalProperties: {type: array, minItems: 2, maxItems: 2, items: {$ref: "common#/$defs/value"}}
  properties: {$ref: "common#/$defs/properties"}
  samples: {type: integer, minimum: 16, maximum: 4194304}
  level: {$ref: "common#/$defs/level"}
  seed: {$ref: "common#/$defs/seed"}
  shards: {$ref: "common#/$defs/shards"}
