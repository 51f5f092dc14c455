format_version: 1
title: "Bridgeman 1929: the Joule-Thomson effect and heat capacity of air"
citation: >-
  O. C. Bridgeman, "The Joule-Thomson effect and heat capacity at constant pressure for air",
  Physical Review (1929). Tables model-transcribed from a machine-read scan.
comment: |
  Bridgeman took five constants from p-v-T data alone and calculated μ and Cp from them. His
  arithmetic holds throughout. His constants are not the least-squares ones: the refit has a lower
  rms, but moves each constant by less than two standard errors.

  He doubts Roebuck's 0 °C isotherm, where o−c is largest. The reference equation takes each
  side in turn: it is with Bridgeman at 1 atm and with Roebuck at 220 atm.

  The model `mixed` is air by Beattie's combining rule, from the shipped constants of nitrogen, oxygen
  and argon. Nothing in it is fitted to air. It misses pv nine times as far as his own constants do,
  and μ twice as far; in Cp it does as well.

fluid: air
conventions:
  gas_constant: 0.08206 L*atm/(mol*K)
  ice_point: 273.13 K
  molar_mass: 28.960 g/mol
  calorie: 4.184555 J  # his 1 cal/g = 1.1960 L·atm/mol
ideal_gas:
  cv: [0.1714, 2.3e-5, -1.0e-8]
  unit: cal/(g*K)
  temperature: degC
units: {T: degC, p: atm, cp: cal/(g*K)}
reference: true

errata: data/raw/bridgeman-1929/errata.yaml
data:
  # The paper states no uncertainties. These are the scatter about his equation, and serve to
  # weigh pv against μ in the joint fit. Being equal, they leave the other fits unweighted.
  pv:
    file: data/raw/bridgeman-1929/table-1.csv
    amagat_reference: {T: 0 degC, p: 1 m_Hg}
    uncertainty: {pv: 0.00025}
  mu:
    file: data/raw/bridgeman-1929/table-2.csv
    uncertainty: {mu_JT: 0.006 K/atm}
  mu-at-1-atm: data/raw/bridgeman-1929/table-3a.csv
  mu-at-ice-point: data/raw/bridgeman-1929/table-3b.csv
  cp: data/raw/bridgeman-1929/table-4.csv
  cp-at-59-degC: data/raw/bridgeman-1929/table-5.csv

models:
  published:
    equation: beattie-bridgeman
    parameters:
      A0: 1.0763 L^2*atm/mol^2
      a: 0.01697 L/mol
      B0: 0.04070 L/mol
      b: -0.02174 L/mol
      c: 0.12e6 L*K^3/mol
    gas_only: true
  refit: {equation: beattie-bridgeman, fit: [pv]}
  virial:
    equation: virial
    options: {terms: {B: [0, 1, 2], C: [0, 1]}}
    fit: [pv]
  joint: {equation: beattie-bridgeman, fit: [pv, mu]}
  # Air from the constants of its gases by Beattie's rule, with nothing fitted
  mixed:
    from: beattie-bridgeman:nitrogen+oxygen+argon
    x: {nitrogen: 0.7812, oxygen: 0.2096, argon: 0.0092}
    fluid: air

tables:
  table-1:
    title: "Table I: pv, relative to 0 °C and 1 m Hg"
    data: pv
    model: published
    also: [refit, mixed]
  table-2:
    title: "Table II: the Joule-Thomson coefficient (Roebuck)"
    data: mu
    model: published
    also: [refit, joint, mixed]
  table-3a:
    title: "Table III (a): μ at 1 atm, by observer"
    data: mu-at-1-atm
    model: published
  table-3b:
    title: "Table III (b): μ at 0 °C (Bradley and Hale)"
    data: mu-at-ice-point
    model: published
  table-4:
    title: "Table IV: the heat capacity Cp (Roebuck)"
    data: cp
    model: published
    also: [joint, mixed]
  table-5:
    title: "Table V: Cp at 59 °C, by observer"
    comment: >-
      Our values are too high by 0.0001 to 0.0003. He calculated along isotherms and read pressures off
      a graph, and 59 °C lies between two of his isotherms. The way of interpolating moves the fourth
      place by as much, so the tolerance is the rounding of Table IV.
    data: cp-at-59-degC
    model: published
    tolerance: 0.0005

calculations:
  properties:
    models: [refit]
    quantities: [Z, mu_JT, cp]
    at:
      T: [0 degC, 50 degC, 100 degC, 150 degC, 200 degC]
      p: {from: 0 atm, to: 100 atm, points: 21}

sensitivity:
  profile: {model: refit}
  bootstrap:
    model: refit
    by: isotherms
    draws: 250
    properties: &mu [{quantity: mu_JT, T: 0 degC, p: 100 atm}]
  elasticity:
    model: refit
    quantity: mu_JT
    at:
      T: {from: 0 degC, to: 200 degC, points: 9}
      p: {from: 10 atm, to: 100 atm, points: 10}
  sweep-of-c:
    kind: sweep
    model: refit
    constants: {c: {from: -50 %, to: 50 %, points: 11}}
    refit: true
    properties: *mu
  sweep-of-ice-point:
    kind: sweep
    model: refit
    settings: {conventions.ice_point: {from: 273.05 K, to: 273.25 K, points: 5}}
    properties: *mu
  sobol:
    comment: Each of the published constants is uniform within 1 % of its value.
    model: published
    ranges: {A0: &near [-1 %, 1 %], a: *near, B0: *near, b: *near, c: *near}
    properties: *mu
  shapley: {model: refit, samples: 2048, properties: *mu}
  influence: {model: refit}
  next-measurement:
    model: refit
    property: {quantity: mu_JT, T: 0 degC, p: 100 atm}
    candidates:
      - {quantity: Z, uncertainty: 0.025 %}
      - {quantity: mu_JT, uncertainty: 0.006 K/atm}
