description: Shares of a property's variance, for constants drawn from the fit's covariance.
required: [model, properties]
properties:
  model: {$ref: "common#/$defs/name"}
  properties: {$ref: "common#/$defs/properties"}
  samples: {type: integer, minimum: 512, maximum: 100000000}
  level: {$ref: "common#/$defs/level"}
  seed: {$ref: "common#/$defs/seed"}
  shards: {$ref: "common#/$defs/shards"}
