description: The Boyle and inversion temperatures, and the critical point.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
