description: Intervals from refits to data drawn again from the data.
required: [model]
properties:
  model: {$ref: "common#/$defs/name"}
  properties: {$ref: "common#/$defs/properties"}
  by: {enum: [points, isotherms]}
  draws: {type: integer, minimum: 2, maximum: 10000000}
  level: {$ref: "common#/$defs/level"}
  seed: {$ref: "common#/$defs/seed"}
  shards: {$ref: "common#/$defs/shards"}
