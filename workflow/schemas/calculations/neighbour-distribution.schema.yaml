description: The radial distribution function of de Boer-Michels models, at one state.
required: [models, T, v]
properties:
  models: {$ref: "common#/$defs/names"}
  T: {$ref: "common#/$defs/value"}
  v: {$ref: "common#/$defs/value"}
