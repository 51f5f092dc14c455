description: Which points or isotherms move each constant most.
required: [model]
properties:
  model: {$ref: "common#/$defs/name"}
  by: {enum: [points, isotherms]}
