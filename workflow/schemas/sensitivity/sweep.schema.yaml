description: Step constants or settings, and follow the fit and chosen properties.
required: [model]
properties:
  model: {$ref: "common#/$defs/name"}
  constants: {type: object, additionalProperties: {$ref: "common#/$defs/values"}}
  refit: {type: boolean}
  settings:
    type: object
    propertyNames:
      description: the path of a setting, like conventions.ice_point, data.NAME.weight or models.NAME.loss
      type: string
      pattern: "^(fluid|ideal_gas|conventions)([.].+)?$|^(data|models)[.]."
    additionalProperties:
      type: [array, object]
      minItems: 1
      if: {type: object}
      then: {$ref: "common#/$defs/values"}
  properties: {$ref: "common#/$defs/properties"}
  shards: {$ref: "common#/$defs/shards"}
