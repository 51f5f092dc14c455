format_version: 1
title: "Corner 1939: the inversion curves of four equations of state"
citation: >-
  J. Corner, "The Joule-Thomson inversion curves of recent equations of state" (1939), received 30
  May 1939. Table model-transcribed from a machine-read scan.
comment: |
  Corner tested two molecular theories by their inversion curves, beside the equations of van der
  Waals and Dieterici, whose traced curves follow his equations 3 and 4. We agree with his verdicts.
  The cell theory of Lennard-Jones and Devonshire reaches about half the true greatest pressure.
  That of de Boer and Michels is good at low density and runs on to pressures far too high.

  We do not get his critical points. He took the cell theory's from derivatives at an approximate
  point, and the other by interpolation in tables of three figures. Ours are converged. For that
  reason, and because he does not state his force constants, we miss Table I by up to 8 %.

units: {T: K, p: atm, v: cm^3/mol}
reference: true

# He does not state his force constants. Ours are fitted to the reference equations' B(T), from the critical
# temperature to 700 K.
data:
  neon-B: {fluid: Ne, quantity: B, reference_at: {T: {from: 45 K, to: 700 K, spacing: log}}}
  nitrogen-B: {fluid: N2, quantity: B, reference_at: {T: {from: 127 K, to: 700 K, spacing: log}}}
  argon-B: {fluid: Ar, quantity: B, reference_at: {T: {from: 151 K, to: 700 K, spacing: log}}}

models:
  argon: {equation: de-boer-michels, fit: [argon-B]}
  nitrogen: {equation: de-boer-michels, fit: [nitrogen-B]}
  neon: {equation: de-boer-michels, fit: [neon-B]}
  # φ0/k = 100 K and V0 = Nσ³ = 100 cm³/mol, so that kT/φ0 and V/V0 can be read off.
  de-boer-michels: &de-boer-michels
    equation: de-boer-michels
    parameters: &molecule {phi0_k: 100 K, sigma: 0.54964595 nm}
  de-boer-michels-shifted: *de-boer-michels
  lennard-jones-devonshire: {equation: lennard-jones-devonshire, parameters: *molecule}
  # Reduced curves do not depend on a, b or theta.
  van-der-waals: {equation: van-der-waals, parameters: {a: 1 L^2*atm/mol^2, b: 0.03 L/mol}}
  dieterici-1: {equation: dieterici, parameters: {theta: 500 K, b: 0.03 L/mol, s: 1}}
  dieterici-3-halves: {equation: dieterici, parameters: {theta: 500 K, b: 0.03 L/mol, s: 1.5}}
  beattie-bridgeman-air: {from: "beattie-bridgeman:air"}
main: de-boer-michels

tables:
  table-1:
    kind: landmarks
    title: "Table I: critical constants by the equation of de Boer and Michels"
    comment: >-
      We miss his rows by up to 2 % in Tc and 8 % in vc, for two reasons. He does not state his
      force constants, so ours are fitted to the reference equations' B(T). And his critical point is at V/V0 = 2.9
      and Z = 0.35, where the converged one has 2.68 and 0.333. Argon's observed Zc is lost in the
      scan.
    file: data/raw/corner-1939/table-1.csv
    models: [neon, nitrogen, argon]

calculations:
  inversion-curve:
    title: "Figure 1: reduced inversion curves"
    comment: >-
      His observed points are only in the figure, so the reference curves stand in for them. The
      shifted curve is that of de Boer and Michels, reduced by the critical point that he assumes
      for real gases; it follows nitrogen's down to V/V0 = 5 or so, as he says. He ends the cell
      theory's curve at V/V0 = 2, near its highest temperature; its return to the origin means
      nothing. Beattie-Bridgeman air, reduced by air's real critical point, is our addition.
    models:
      - van-der-waals
      - dieterici-1
      - dieterici-3-halves
      - lennard-jones-devonshire
      - de-boer-michels
      - de-boer-michels-shifted
      - beattie-bridgeman-air
    reduce_by:
      de-boer-michels-shifted: {T: 133 K, p: 1.105824 MPa}  # his kTc = 1.33 φ0, pc = 0.133 φ0/σ³
      beattie-bridgeman-air: fluid
    reference_fluids: [nitrogen, argon, carbon dioxide, air]
    figures:
      - caption: "Inversion curves of the equations (lines), and the reference curves of four gases (broken)."
        x_range: [0, 27]
        layers:
          - {x: p/pc, y: T/Tc, by: curve, where: {basis: model}}
          - {x: p/pc, y: T/Tc, by: curve, where: {basis: reference}, mark: dashed}
  neighbour-distribution:
    title: "Figure 2: the distribution of neighbours"
    comment: >-
      At his critical point for the cell theory, kT/φ0 = 1.33 and V/V0 = 1.93. The figure's other
      curve, that of the cell theory, is not redrawn: he leaves its method to a later paper.
    models: [de-boer-michels]
    T: 133 K
    v: 193 cm^3/mol
  isotherms:
    title: "Figure 3: isotherms near the critical point"
    comment: Divide T by 100 K for kT/φ0, and v by 100 cm³/mol for V/V0.
    models: [de-boer-michels, lennard-jones-devonshire]
    T: [133.3 K, 140 K, 150 K, 160 K]
    v: {from: 110 cm^3/mol, to: 800 cm^3/mol, points: 100, spacing: log}
    figures:
      - caption: >-
          Isotherms of de Boer and Michels, with the cell theory's critical isotherm and a perfect
          gas at the same temperature.
        y_range: [0, 70]
        layers:
          - {x: v, y: p, by: isotherm, where: {model: de-boer-michels}}
          - x: v
            y: p
            where: &cell {model: lennard-jones-devonshire, isotherm: critical}
            mark: dashed
            label: cell theory
          - {x: v, y: ideal p, where: *cell, mark: dashed, label: perfect gas}
  landmarks:
    comment: >-
      With φ0/k = 100 K and V0 = 100 cm³/mol, his critical points are 143 K, 290 cm³/mol and Z =
      0.35 for de Boer and Michels, and 133 K, 193 cm³/mol and Z = 0.712 for the cell theory. The
      inversion temperature that he quotes is 643 K.
    models: [de-boer-michels, lennard-jones-devonshire]
  properties: false
  virial-coefficients: false
