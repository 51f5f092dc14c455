$schema: https://json-schema.org/draft/2020-12/schema
description: Pieces that several schemas use.
$defs:
  name:
    description: letters, digits, hyphens and underscores, starting with a letter or digit
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,79}$(?!\\n)"
  names:
    type: array
    minItems: 1
    uniqueItems: true
    items: {$ref: "#/$defs/name"}
  value:
    description: a number with its unit, like 300 K
    type: [string, number]
  values:
    description: One value, a list of values, or a range of evenly spaced ones.
    type: [string, number, array, object]
    minItems: 1
    items: {$ref: "#/$defs/value"}
    additionalProperties: false
    required: [from, to]
    properties:
      from: {$ref: "#/$defs/value"}
      to: {$ref: "#/$defs/value"}
      points: {type: integer, minimum: 2, maximum: 100000}
      spacing: {enum: [linear, log]}
  grid:
    description: Values of each condition (T, p, T1, …); every combination is a state.
    type: object
    additionalProperties: {$ref: "#/$defs/values"}
  quantities:
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: string}
  method:
    description: How a finite expansion is calculated.
    enum: [exact, pressure-series]
  interval: {type: array, minItems: 2, maxItems: 2, items: {type: number}}
  layer:
    type: object
    additionalProperties: false
    required: [x, y]
    properties:
      x: {type: string}
      y: {type: string}
      mark: {enum: [line, dashed, points, bars, map]}
      source: {type: string, pattern: "^(derived|tables|residuals|sensitivity)/[A-Za-z0-9][\\w-]*$"}
      by: {type: string}
      z: {type: string}
      where: {type: object, additionalProperties: {type: [string, number, array]}}
      label: {type: string}
  figure:
    type: object
    additionalProperties: false
    required: [caption, layers]
    properties:
      caption: {type: string}
      layers: {type: array, minItems: 1, items: {$ref: "#/$defs/layer"}}
      panels: {type: string}
      x_label: {type: string}
      y_label: {type: string}
      x_scale: {enum: [linear, log]}
      y_scale: {enum: [linear, log]}
      x_range: {$ref: "#/$defs/interval"}
      y_range: {$ref: "#/$defs/interval"}
      zero_line: {type: boolean}
  result:
    description: The keys that every table, calculation and sensitivity study takes.
    properties:
      kind: {type: string}
      title: {type: string}
      comment: {type: string, description: "The author's own remarks, printed as plain text."}
      figures: {type: array, items: {$ref: "#/$defs/figure"}}
  property:
    description: A quantity at one state, to be followed by a sensitivity study.
    type: object
    additionalProperties: false
    required: [quantity]
    properties:
      quantity: {type: string}
      name: {$ref: "#/$defs/name"}
      phase: {$ref: "#/$defs/phase"}
      T: {$ref: "#/$defs/value"}
      p: {$ref: "#/$defs/value"}
      rho: {$ref: "#/$defs/value"}
      T1: {$ref: "#/$defs/value"}
      p1: {$ref: "#/$defs/value"}
      p2: {$ref: "#/$defs/value"}
  properties: {type: array, minItems: 1, maxItems: 24, items: {$ref: "#/$defs/property"}}
  phase: {enum: [stable, gas, liquid]}
  level: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  seed: {type: integer, minimum: 0}
  shards: {type: integer, minimum: 1, maximum: 1000}
