description: Which fitted equation serves the data best.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
