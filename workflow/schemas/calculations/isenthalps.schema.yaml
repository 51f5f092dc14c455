description: Curves of constant enthalpy. One of through, data and file says which.
required: [models]
dependentRequired: {errata: [file], tolerance: [file], columns: [file]}
properties:
  models: {$ref: "common#/$defs/names"}
  through:
    description: An isenthalp passes through every combination of T and p.
    type: object
    additionalProperties: false
    required: [T, p]
    properties:
      T: {$ref: "common#/$defs/values"}
      p: {$ref: "common#/$defs/values"}
  data: {$ref: "common#/$defs/name", description: An isenthalp passes through each of its inlets.}
  p: {$ref: "common#/$defs/values", description: The pressures of the curves' points.}
  phase: {enum: [stable, gas, liquid], description: Of the states that name the isenthalps.}
  file: {type: string, description: A printed table to set the results beside.}
  errata: {type: string}
  tolerance: {type: [string, number, object], additionalProperties: {$ref: "common#/$defs/value"}}
  columns: {type: string}
