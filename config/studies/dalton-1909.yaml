format_version: 1
title: "Dalton 1909: the cooling of hydrogen on expansion"
citation: >-
  J. P. Dalton, "Researches on the Joule-Kelvin effect, especially at low temperatures. I.
  Calculations for hydrogen", Proceedings of the Royal Academy, Amsterdam 11, 863–873 (1909). Tables
  model-transcribed from a machine-read scan.
comment: |
  Dalton turned the virial series of Kamerlingh Onnes into a series in pressure, his equation 15,
  and calculated how far hydrogen cools on expansion to 1 atm. He measured nothing, so obs is empty.
  His arithmetic holds, but for the 174 K column and a few single cells.

  Cutting the series at four terms costs little: the exact result at constant enthalpy is within
  0.06 K of it. Holding Cp at 3.41 cal/(g·K) costs much. He took Cv to be constant, but hydrogen's
  rotation dies away in the cold, and Cp is 2.48 at 58 K. There his 5.96 K for a fall of 20 atm
  becomes 8.04 K with the real Cp, and the reference equation gives 7.94 K.

  Inversion temperatures do not depend on Cp. His are within 2 K of the reference, and fall as the
  pressure rises, as he maintained against Olszewski.

fluid: hydrogen
# The paper states none of these. They are the values that reproduce Table I.
conventions:
  gas_constant: 82.0682616 cm^3*atm/(mol*K)  # his 0.0036618, in normal volumes of 22,412 cm³/mol
  ice_point: 273 K
  molar_mass: 2.000 g/mol
  calorie: 4.188 J
units: {T: K, p: atm}
reference: true

errata: data/raw/dalton-1909/errata.yaml
data:
  cooling:
    file: data/raw/dalton-1909/table-1.csv
    quantity: cooling
    ambient_pressure: 1 atm
    given: {p2: 1 atm}
  inversion:
    file: data/raw/dalton-1909/table-2.csv
    quantity: T_inversion
    ambient_pressure: 1 atm
    given: {p2: 1 atm}

models:
  published: {from: "kamerlingh-onnes:hydrogen"}
  # The same equation 16, with the reference equation's ideal-gas Cp in place of his constant 3.41 cal/(g·K).
  real-cp:
    equation: kamerlingh-onnes
    parameters: {
      Tk: 29 K, pk: 15 atm, A0: 0.0036618,
      B0: 168.982e-8, B1: -435.381e-8, B2: -722.848e-8, B4: 420.696e-8, B6: -118.456e-8,
      C0: 50.3923e-11, C1: 131.386e-11, C2: 131.2531e-11, C4: 199.2748e-11, C6: -50.6347e-11,
      D0: 434.680e-18, D1: -131.462e-18, D2: -903.004e-18, D4: 367.7055e-18, D6: -178.5625e-18}

tables:
  table-1:
    title: "Table I: the cooling on expansion to 1 atm"
    comment: >-
      The 174 K column is printed too high, nearly in proportion to the pressure, as a slip of 3 %
      in the first term of equation 15 would make it. The cells at (145 K, 5 atm) and (116 K, 30
      atm) miss by 0.01 K and may be misread. The scan does not settle this, so they stand. Two
      more miss by under 0.007 K. He states neither his molar mass nor his calorie, and ours were
      chosen to match this table, so the tolerance is three units of the last place.
    data: cooling
    model: published
    method: pressure-series
    also: [published, real-cp]
    rows: p1-p2
    tolerance: 0.003
    figures:
      - caption: >-
          His Figure 1. Cooling against the fall in pressure: printed (points) and by equation 15
          (lines).
        x_label: p₁ − p₂
        y_label: T₁ − T₂
        zero_line: true
        layers:
          - {x: p1-p2, y: printed calc, by: T1, mark: points}
          - {x: p1-p2, y: calc, by: T1}
      - caption: >-
          His Figure 2. Cooling against the inlet temperature, for each fall in pressure: printed
          (points) and by equation 15 (lines).
        y_label: T₁ − T₂
        zero_line: true
        layers:
          - {x: T1, y: printed calc, by: p1-p2, mark: points}
          - {x: T1, y: calc, by: p1-p2}
      - caption: >-
          The coldest columns: printed (points), at constant enthalpy with the real Cp (lines), and
          by the reference equation (dashed).
        x_label: p₁ − p₂
        y_label: T₁ − T₂
        layers:
          - {x: p1-p2, y: printed calc, by: T1, mark: points, where: &cold {T1: [58, 87, 116, 145]}}
          - {x: p1-p2, y: calc real-cp (exact), by: T1, where: *cold}
          - {x: p1-p2, y: reference, by: T1, mark: dashed, where: *cold}
  table-2:
    title: "Table II: the inversion temperature of the whole expansion"
    comment: >-
      He read these off his Figure 2, and states no accuracy. The tolerance is our largest miss,
      rounded up: it describes the agreement, and does not test it.
    data: inversion
    model: published
    method: pressure-series
    also: [published]
    rows: p1-p2
    tolerance: 0.9
    figures:
      - caption: His Figure 3. The inlet temperature at which expansion to 1 atm neither cools nor warms.
        x_label: p₁ − p₂
        y_label: Tᵢ
        layers:
          - {x: p1-p2, y: printed calc, mark: points, label: Table II}
          - {x: p1-p2, y: calc, label: equation 15}
          - {x: p1-p2, y: reference, mark: dashed, label: reference}

calculations:
  greatest-cooling:
    comment: >-
      He notes that the cooling passes through a maximum as the pressure rises. Table I shows it at
      188.5 K and 174 K.
    model: published
    method: pressure-series
    also: [real-cp]
    T1: [160 K, 167 K, 174 K, 181 K, 188.5 K, 195 K, 200 K]
  landmarks: {models: [published]}
  inversion-curve: false
