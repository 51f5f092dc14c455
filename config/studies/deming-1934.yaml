format_version: 1
title: "Deming and Deming 1934: the entropies of nitrogen, carbon monoxide and hydrogen"
citation: >-
  W. E. Deming and L. S. Deming, "Some physical properties of compressed gases. IV. The entropies of
  nitrogen, carbon monoxide and hydrogen" (1934), received 1 December 1933. Tables model-transcribed
  from a machine-read scan.
comment: |
  The Demings integrated (∂v/∂T)p along isotherms by graph, with no equation of state, so their
  Table IV serves here as observations. It holds: on average it lies within 0.07 cal/(mol·K) of
  the reference equations, and they allow 0.02 to 0.1. Their corrections in Table V do not hold
  for hydrogen or carbon monoxide, but are too small to matter.

  Entropy alone leaves the density undetermined: any term in v that depends on p only is invisible
  to it. The virial fits N2, CO and H2 follow Table IV closely and miss the density by tens of per
  cent. Four densities on one isotherm cure that, to about 3 % at worst.

conventions: {gas_constant: 1.9869 cal/(mol*K)}
units: {T: degC, p: atm, s: cal/(mol*K)}
reference: true

errata: data/raw/deming-1934/errata.yaml
data:
  # The uncertainty is their probable error of 0.02, as a standard one. It serves to weigh entropy
  # against density; being equal, it leaves the fits to entropy alone unweighted.
  N2-entropy: &entropy
    file: data/raw/deming-1934/table-4.csv
    fluid: N2
    given: {p1: 1 atm}
    uncertainty: {entropy_drop: 0.03 cal/(mol*K)}
  CO-entropy: {<<: *entropy, fluid: CO}
  H2-entropy: {<<: *entropy, fluid: H2}
  ideal-entropy:
    file: data/raw/deming-1934/table-4-ideal.csv
    quantity: entropy_drop
    given: {T: 0 degC, p1: 1 atm}
  N2-density: &density
    fluid: N2
    quantity: rho
    reference_at: {T: 50 degC, p: [100 atm, 300 atm, 600 atm, 900 atm]}
  CO-density: {<<: *density, fluid: CO}
  H2-density: {<<: *density, fluid: H2}

models:
  N2: &virial
    equation: virial
    options: {terms: {B: [0, 1, 2], C: [0, 1], D: [0, 1], E: [0]}}
    # A rough start, which spares the search among several.
    parameters: {
      B0: 30 cm^3/mol, B1: -5000 cm^3*K/mol, B2: 0, C0: 1000 cm^6/mol^2, C1: 0, D0: 0, D1: 0, E0: 0}
    fit: [N2-entropy]
  CO: {<<: *virial, fit: [CO-entropy]}
  H2: {<<: *virial, fit: [H2-entropy]}
  N2-with-density: {<<: *virial, fit: [N2-entropy, N2-density]}
  CO-with-density: {<<: *virial, fit: [CO-entropy, CO-density]}
  H2-with-density: {<<: *virial, fit: [H2-entropy, H2-density]}
  N2-beattie-bridgeman: {from: "beattie-bridgeman:nitrogen"}
  H2-beattie-bridgeman: {from: "beattie-bridgeman:hydrogen"}
  ideal: {equation: virial, options: {terms: {B: [0]}}, parameters: {B0: 0}}
main: N2-with-density

tables:
  table-4:
    title: "Table IV: the fall in entropy from 1 atm, against virial fits"
    comment: >-
      They find the fall always greater than R ln p. By the reference equation that fails for hot
      hydrogen. The reference equation for carbon monoxide ends at 500 K and 987 atm. Each cell is
      the last one plus an integral, so errors carry along an isotherm, and o−c runs in trends.
    rows: T
    columns: p
    parts:
      - {title: Nitrogen, data: N2-entropy, model: N2}
      - {title: Carbon monoxide, data: CO-entropy, model: CO}
      - {title: Hydrogen, data: H2-entropy, model: H2}
    figures: []  # the residuals of each fit show the same
  beattie-bridgeman:
    title: Table IV against the published Beattie-Bridgeman constants
    comment: Nothing is fitted here. The misses grow with the pressure, fastest beyond 600 atm.
    rows: T
    columns: p
    parts:
      - {title: Nitrogen, data: N2-entropy, model: N2-beattie-bridgeman}
      - {title: Hydrogen, data: H2-entropy, model: H2-beattie-bridgeman}
    figures:
      - caption: Deviations of Table IV from the Beattie-Bridgeman equation, by isotherm.
        y_label: obs − calc
        zero_line: true
        panels: gas
        layers: [{x: p, y: o-c, by: T, mark: points}]
  ideal-gas:
    title: "Table IV, last row: R ln p"
    data: ideal-entropy
    model: ideal
  table-5:
    kind: standard-entropy
    title: "Table V: the entropy of the ideal gas at 1 atm, and the correction to the real gas"
    comment: |
      Their S° is s° here, and calc integrates the reference equation's ideal-gas Cp, with one constant fitted for
      each gas.

      Their S′ − S° is s − s°. By their equation 33 it is −p·dB/dT, which is negative wherever B
      rises with temperature; the table's caption has the opposite sign. The virial fits and the
      reference equations agree on that. The printed corrections for hydrogen and carbon monoxide
      are not physical: all but one of hydrogen's are positive, and carbon monoxide's grow where
      they should die away.
    file: data/raw/deming-1934/table-5.csv
    models: [N2, CO, H2]
    columns: gas

calculations:
  density:
    kind: properties
    title: Entropy alone leaves the density undetermined
    comment: >-
      The first three fits have only Table IV. The others also have reference densities at 50 °C,
      which is none of the temperatures shown. The bands take the eight terms for the true ones, and
      so understate the miss.
    models: [N2, CO, H2, N2-with-density, CO-with-density, H2-with-density]
    quantities: [rho]
    at: {T: [-70 degC, 0 degC, 200 degC], p: {from: 25 atm, to: 800 atm, points: 32}}
  absolute-entropy:
    title: "Figures 25 to 27: absolute entropy"
    comment: S° and the correction of Table V, less the fall of Table IV, all as printed and mended.
    file: data/raw/deming-1934/table-5.csv
    data: [N2-entropy, CO-entropy, H2-entropy]
  properties: false
  virial-coefficients: false
  landmarks: false
  inversion-curve: false
  model-comparison: false
