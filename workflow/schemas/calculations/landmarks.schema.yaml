description: The Boyle and inversion temperatures, and the critical point.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
  file: {type: string, description: "A printed table of such points, with one model for each gas."}
  errata: {type: string}
  tolerance: {type: [string, number, object], additionalProperties: {$ref: "common#/$defs/value"}}
