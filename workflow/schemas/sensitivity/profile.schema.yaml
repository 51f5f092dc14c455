description: Intervals of the constants from the profile of χ².
required: [model]
properties:
  model: {$ref: "common#/$defs/name"}
  level: {$ref: "common#/$defs/level"}
