description: How a quantity answers to each constant, over a field of states.
required: [model, quantity]
properties:
  model: {$ref: "common#/$defs/name"}
  quantity: {type: string}
  at: {$ref: "common#/$defs/grid"}
  phase: {$ref: "common#/$defs/phase"}
