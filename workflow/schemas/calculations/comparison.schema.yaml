description: Observed minus calculated. Keys beside `parts` hold for every part.
properties:
  data: {$ref: "common#/$defs/name"}
  model: {$ref: "common#/$defs/name"}
  also: {$ref: "common#/$defs/names", description: "Further models to print beside it, by the exact method."}
  method: {$ref: "common#/$defs/method"}
  tolerance: {$ref: "common#/$defs/value", description: Within which a printed cell is reproduced.}
  printed: {type: boolean, description: "false leaves out the source's own calc and o−c."}
  rows: {type: string}
  columns: {type: string}
  parts:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      properties:
        title: {type: string}
        data: {$ref: "#/properties/data"}
        model: {$ref: "#/properties/model"}
        also: {$ref: "#/properties/also"}
        method: {$ref: "#/properties/method"}
        tolerance: {$ref: "#/properties/tolerance"}
        rows: {type: string}
        columns: {type: string}
