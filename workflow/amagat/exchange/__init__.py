"""Models in files: fit.json, the shipped sets, and the formats of CoolProp and teqp."""
