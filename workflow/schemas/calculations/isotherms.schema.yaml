description: Pressure against volume, loops included, with each model's critical isotherm.
required: [models, T, v]
properties:
  models: {$ref: "common#/$defs/names"}
  T: {$ref: "common#/$defs/values"}
  v: {$ref: "common#/$defs/values"}
