format_version: 1
title: A sharded study of air
fluid: air
errata: data/raw/bridgeman-1929/errata.yaml
data:
  pv:
    file: data/raw/bridgeman-1929/table-1.csv
    amagat_reference: {T: 0 degC, p: 1 m_Hg}
models:
  refit: {equation: beattie-bridgeman, fit: [pv]}
sensitivity:
  bootstrap:
    model: refit
    draws: 400
    properties: [{quantity: mu_JT, T: 0 degC, p: 100 atm}]
    shards: 3
  sweep:
    model: refit
    settings: {conventions.ice_point: {from: 273.05 K, to: 273.25 K, points: 5}}
    shards: 2
