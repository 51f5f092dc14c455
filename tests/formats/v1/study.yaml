format_version: 1
title: Nitrogen
citation: Computed with CoolProp.
fluid: nitrogen
conventions: {gas_constant: 0.082057 L*atm/(mol*K), ice_point: 273.15 K}
units: {T: K, p: bar}
errata: errata.yaml
data:
  densities:
    file: densities.csv
    select: {p: ..10 MPa}
    uncertainty: {rho: 0.02 %, T: 0.01 K}
    coverage_factor: 2
    weight: 2
models:
  beattie-bridgeman:
    equation: beattie-bridgeman
    fit: [densities]
    parameters: {b: {value: 0, fixed: true}, B0: {min: 0.01 L/mol}}
  virial: {equation: virial, options: {terms: {B: [0, 1, 2], C: [0, 1]}}, fit: [densities], loss: huber}
  peng-robinson: {equation: peng-robinson, fit: [densities], scale_covariance: false}
  custom:
    equation: custom
    options:
      formula: -log(1 - b*rho) - a*rho/(R*T)
      constants: {a: Pa*m^6/mol^2, b: m^3/mol}
    parameters: {a: 1.3 L^2*atm/mol^2, b: 40 cm^3/mol}
    fit: [densities]
  published: {from: "beattie-bridgeman:nitrogen"}
tables:
  densities: {data: densities, model: published, also: [virial]}
calculations:
  properties: {models: [virial], quantities: [Z, cp], at: {T: 300 K, p: [1 bar, 50 bar]}}
  inversion-curve: false
  landmarks: false
  model-comparison: false
sensitivity:
  bootstrap: {model: virial, draws: 20, seed: 1, shards: 2}
  sweep:
    model: virial
    constants: {B0: {from: -1 %, to: 1 %, points: 3}}
    properties: [{quantity: mu_JT, T: 300 K, p: 50 bar}]
