description: Where the Joule-Thomson coefficient is zero.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
  reduced: {type: boolean, description: "In units of each model's critical point."}
  reference_fluids: {type: array, items: {type: string}}
  reduce_by:
    description: By model, a point in place of its own critical one; "fluid" is its real fluid's.
    type: object
    additionalProperties:
      type: [string, object]
      description: "the word fluid, or {T: …, p: …}"
      pattern: ^fluid$
      additionalProperties: false
      required: [T, p]
      properties: {T: {type: string}, p: {type: string}}
