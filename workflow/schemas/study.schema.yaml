$schema: https://json-schema.org/draft/2020-12/schema
description: A study. config/README.md explains every key.
type: object
additionalProperties: false
required: [models]
properties:
  format_version: {type: integer, minimum: 1}
  title: {type: string}
  citation: {type: string, description: The source of the data.}
  comment: {type: string, description: "The author's own remarks, printed as plain text."}
  fluid: {type: string, description: "A name, formula or CAS number."}
  conventions:
    description: The source's own constants.
    type: object
    additionalProperties: false
    properties:
      gas_constant: {$ref: "common#/$defs/value"}
      ice_point: {$ref: "common#/$defs/value"}
      calorie: {$ref: "common#/$defs/value"}
      molar_mass: {$ref: "common#/$defs/value"}
  ideal_gas: {$ref: "#/$defs/ideal_gas"}
  units:
    description: The report's unit for each quantity.
    type: object
    additionalProperties: {type: string}
  reference: {type: boolean, description: "Add a column from CoolProp's reference equation."}
  errata: {type: string, description: The errata file of every data set that names none.}
  data:
    type: object
    propertyNames: {$ref: "common#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/data"}
  models:
    type: object
    minProperties: 1
    propertyNames: {$ref: "common#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/model"}
  main: {$ref: "common#/$defs/name", description: The model with which the report opens.}
  tables: {$ref: "#/$defs/results"}
  calculations: {$ref: "#/$defs/results"}
  sensitivity: {$ref: "#/$defs/results"}
$defs:
  results:
    description: Each is checked against the schema of its kind. false turns a standard one off.
    type: object
    propertyNames: {$ref: "common#/$defs/name"}
    additionalProperties: {type: [object, boolean]}
  ideal_gas:
    description: A heat capacity as a constant, or as a polynomial in temperature.
    type: object
    additionalProperties: false
    properties:
      cp: {$ref: "#/$defs/heat_capacity"}
      cv: {$ref: "#/$defs/heat_capacity"}
      unit: {type: string}
      temperature: {enum: [K, degC]}
      range: {type: array, minItems: 2, maxItems: 2, items: {$ref: "common#/$defs/value"}}
  heat_capacity: {type: [string, array], minItems: 1, maxItems: 12, items: {type: [number, string]}}
  data:
    type: [string, object]
    additionalProperties: false
    properties:
      file: {type: string}
      reference_at: {$ref: "common#/$defs/grid"}
      fluid: {type: string}
      quantity: {type: string}
      columns: {type: string}
      sheet: {type: [string, integer]}
      encoding: {type: string}
      decimal: {enum: [".", ","]}
      given: {type: object, additionalProperties: {$ref: "common#/$defs/value"}}
      ambient_pressure: {type: string}
      uncertainty: {type: object, additionalProperties: {$ref: "common#/$defs/value"}}
      coverage_factor: {type: number, exclusiveMinimum: 0}
      temperature_scale: {enum: [ITS-90, IPTS-68, IPTS-48]}
      to_its90: {type: boolean}
      select: {type: object, additionalProperties: {type: [string, number, array]}}
      errata: {type: string}
      phase: {enum: [gas, liquid]}
      weight: {type: number, exclusiveMinimum: 0}
      residual: {enum: [relative, absolute]}
      systematic: {type: array, uniqueItems: true, items: {enum: [scale, offset]}}
      amagat_reference:
        type: object
        additionalProperties: false
        required: [T, p]
        properties: {T: {type: string}, p: {type: string}}
  model:
    type: object
    additionalProperties: false
    properties:
      equation: {type: string}
      from: {type: string, description: A shipped set or a fit.json.}
      options: {type: object}
      fluid: {type: string}
      molar_mass: {$ref: "common#/$defs/value"}
      ideal_gas: {$ref: "#/$defs/ideal_gas"}
      parameters: {type: object, additionalProperties: {$ref: "#/$defs/parameter"}}
      fit: {$ref: "common#/$defs/names"}
      loss: {enum: [linear, huber, soft_l1, cauchy]}
      scale_covariance: {type: boolean}
      gas_only: {type: boolean}
      density_limit: {type: string}
  parameter:
    type: [string, number, object]
    additionalProperties: false
    properties:
      value: {$ref: "common#/$defs/value"}
      fixed: {type: boolean}
      min: {$ref: "common#/$defs/value"}
      max: {$ref: "common#/$defs/value"}
