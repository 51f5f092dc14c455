description: B(T) and C(T) of models, beside those of each measured isotherm.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
  data: {$ref: "common#/$defs/names"}
  T: {$ref: "common#/$defs/values"}
  coefficients: {type: integer, minimum: 1, maximum: 6, description: How many each isotherm gets.}
