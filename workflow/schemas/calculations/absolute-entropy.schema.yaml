description: Absolute entropy along isotherms.
required: [file, data]
properties:
  file: {type: string, description: "The entropies at 1 atm, as for standard-entropy."}
  errata: {type: string}
  data: {$ref: "common#/$defs/names", description: Changes of entropy from 1 atm.}
