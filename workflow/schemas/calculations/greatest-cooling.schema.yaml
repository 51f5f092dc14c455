description: The inlet pressure from which a throttle cools the gas most.
required: [model, T1]
properties:
  model: {$ref: "common#/$defs/name"}
  method: {$ref: "common#/$defs/method"}
  also: {$ref: "common#/$defs/names", description: "Further models, by the exact method."}
  T1: {$ref: "common#/$defs/values"}
  p2: {$ref: "common#/$defs/value", description: "The outlet pressure; by default 1 atm."}
