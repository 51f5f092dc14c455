description: Where the Joule-Thomson coefficient is zero.
required: [models]
properties:
  models: {$ref: "common#/$defs/names"}
  reduced: {type: boolean, description: "In units of each model's critical point."}
  reference_fluids: {type: array, items: {type: string}}
  reduce_by_fluid:
    $ref: "common#/$defs/names"
    description: Those of the models that are reduced by their real fluid's critical point.
