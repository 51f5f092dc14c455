$schema: https://json-schema.org/draft/2020-12/schema
description: What the workflow runs.
type: object
additionalProperties: false
properties:
  studies:
    description: Names of files in config/studies, without .yaml; or "all".
    type: [array, string]
    items: {type: string}
