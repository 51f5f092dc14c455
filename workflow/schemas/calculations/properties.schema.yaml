description: Any quantities on a grid of states, with their uncertainties.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
  quantities: {$ref: "common#/$defs/quantities"}
  at: {$ref: "common#/$defs/grid"}
  phase: {enum: [stable, gas, liquid]}
  method: {$ref: "common#/$defs/method"}
