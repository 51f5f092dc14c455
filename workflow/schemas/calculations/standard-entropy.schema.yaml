description: A printed table of s_ideal and s_departure at 1 atm, by gas and T, beside the models'.
required: [file, models]
properties:
  file: {type: string}
  errata: {type: string}
  models: {$ref: "common#/$defs/names", description: One for each gas of the table.}
  columns: {type: string}
