description: The means and sums of a printed table, done again.
required: [file]
properties:
  file: {type: string}
  errata: {type: string}
  from:
    description: An earlier table, whose printed values this one starts from.
    type: object
    additionalProperties: false
    required: [file]
    properties: {file: {type: string}}
  steps:
    description: Each result in turn, as the factor of each earlier quantity and a constant.
    type: object
    additionalProperties: {type: object, minProperties: 1, additionalProperties: {type: number}}
  tolerance: {type: [string, number, object], additionalProperties: {$ref: "common#/$defs/value"}}
  columns: {type: string}
