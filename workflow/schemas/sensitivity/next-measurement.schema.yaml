description: The measurements that would most shrink a property's uncertainty.
required: [model, property, candidates]
properties:
  model: {$ref: "common#/$defs/name"}
  property: {$ref: "common#/$defs/property"}
  candidates:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [quantity, uncertainty]
      properties:
        quantity: {type: string}
        uncertainty: {$ref: "common#/$defs/value"}
        at: {$ref: "common#/$defs/grid"}
        phase: {$ref: "common#/$defs/phase"}
  picks: {type: integer, minimum: 1, maximum: 1000}
