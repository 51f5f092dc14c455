description: The means and sums of a printed table, done again.
required: [file]
properties:
  file: {type: string}
  errata: {type: string}
  steps:
    description: Each result in turn, as the factor of each earlier quantity and a constant.
    type: object
    additionalProperties: {type: object, minProperties: 1, additionalProperties: {type: number}}
  tolerance: {type: [string, number, object], additionalProperties: {$ref: "common#/$defs/value"}}
  columns: {type: string}
