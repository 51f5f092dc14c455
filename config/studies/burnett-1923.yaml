format_version: 1
title: "Burnett 1923: the Joule-Thomson effect in carbon dioxide"
citation: >-
  E. S. Burnett, "Experimental study of the Joule-Thomson effect in carbon dioxide", Physical
  Review (1923). Tables model-transcribed from a machine-read scan.
comment: |
  Burnett throttled carbon dioxide through a porous plug, and summed up vapour and liquid in one
  empirical formula for μ. His arithmetic holds, and the formula follows his vapour outlets to half
  a kelvin. Refitting five of its constants to those outlets gains little, and takes Table VIII
  further from the reference equation's μ.

  His drops in temperature are too small. The reference equation puts nearly every outlet
  colder, and differs by 2.5 K on average. The published Beattie-Bridgeman constants go further still.

  He found no equation of state that fitted his curves. Three free constants of Beattie-Bridgeman,
  or of a virial series, come within 0.7 K on average, but then miss the density at 325 K and 50 atm
  by more than a tenth.

fluid: carbon-dioxide
conventions: {ice_point: 273.1 K}
units: {T: K, p: atm}
reference: true

errata: data/raw/burnett-1923/errata.yaml
data:
  # Four outlets are supersaturated by its values, so the vapour is asked for by name.
  vapour: {file: data/raw/burnett-1923/table-4a.csv, phase: gas}
  condensing: data/raw/burnett-1923/table-4a-saturation.csv
  liquid-adjusted: {file: data/raw/burnett-1923/table-4b-adjusted.csv, select: {phase: liquid}}
  liquid-observed:
    file: data/raw/burnett-1923/table-4b-observed.csv
    select: {phase: [gas, liquid]}  # curve a starts at the critical point
  saturation: data/raw/burnett-1923/table-5.csv
  mu: &chart
    file: data/raw/burnett-1923/table-8.csv
    errata: &calculated data/raw/burnett-1923/errata-calculated.yaml
    quantity: mu_JT
    select: {phase: [gas, liquid]}
  mu-saturated: {<<: *chart, file: data/raw/burnett-1923/table-8-saturation.csv}
  mu-steep: {<<: *chart, file: data/raw/burnett-1923/table-8-steep.csv}

models:
  keyes:
    equation: vapour-pressure
    parameters: &keyes {A: 12.0722, B: 1496.7 K, C: 2.8458e-2 1/K, D: 3.64e-5 1/K^2}
  burnett:
    equation: exponential-isenthalps
    parameters: &burnett
      <<: *keyes
      Tc: 304.1 K
      pc: 72.9 atm
      m0: 0.6050 K/atm
      m1: 0.1700
      m2: 0.0765
      m3: 1 K/atm
      b0: -0.04267 1/atm
      b1: 0.37
      b2: 0.0337 1/atm
  refit:
    equation: exponential-isenthalps
    fit: [vapour]
    parameters:
      <<: *burnett
      m0: {value: 0.6050 K/atm, fixed: true}  # the slope of the saturation curve
      m3: {value: 1 K/atm, fixed: true}  # its term is too small to see in the vapour
  bb-published: {from: "beattie-bridgeman:carbon-dioxide"}
  bb-fit:
    equation: beattie-bridgeman
    fit: [vapour]
    parameters:  # it starts from the published ones; with all five free, it does not converge
      A0: 5.0065 L^2*atm/mol^2
      a: {value: 0.07132 L/mol, fixed: true}
      B0: 0.10476 L/mol
      b: {value: 0.07235 L/mol, fixed: true}
      c: 6.60e5 L*K^3/mol
  virial:
    equation: virial
    options: {terms: {B: [0, 2], C: [2]}}
    # A rough start, which spares the search among several.
    parameters: {B0: 50 cm^3/mol, B2: -1e7 cm^3*K^2/mol, C2: 0}
    fit: [vapour]
main: burnett

tables:
  table-1:
    title: "Table I: the readings of one run, and their means"
    comment: Three of his means are not those of the readings, by up to 0.03.
    kind: reduction
    file: data/raw/burnett-1923/table-1.csv
    columns: quantity
  table-2:
    title: "Table II: temperatures and pressures from the means"
    comment: >-
      His pressures need a manometer factor of 0.650 atm/cm, not the 0.6495 of his text. He gives no
      calibration of the thermometers, so the temperatures, like the means, are taken as printed.
    kind: reduction
    file: data/raw/burnett-1923/table-2.csv
    steps:
      T1-T2: {T1: 1, T2: -1}
      p1: {H1: 0.650}
      p2: {H2: 0.650}
      p1-p2: {p1: 1, p2: -1}
    columns: quantity
  table-3:
    title: "Table III: the shift to a common inlet"
    kind: reduction
    file: data/raw/burnett-1923/table-3.csv
    steps:
      T shift: {constant: 53.30, T1: -1}
      p shift: {constant: 73.50, p1: -1}
      T: {T2: 1, T shift: 1}
      p: {p2: 1, p shift: 1}
    columns: quantity
  table-4a:
    title: "Table IV A: outlet temperatures of the vapour"
    comment: >-
      Four outlets lie at or in the reference equation's two-phase region. They are marked, and calculated as vapour;
      its value for them is that of equilibrium.
    data: vapour
    model: burnett
    also: [refit, bb-published, bb-fit, virial]
    figures:
      - caption: The measured outlets less those of his formula, by curve.
        layers: [{x: p2, y: o-c, mark: points, by: series}]
        y_label: obs − calc
        zero_line: true
  table-4a-saturation:
    title: "Table IV A: outlets at which the vapour condenses"
    comment: An outlet in two phases is calculated as the boiling point of pure carbon dioxide.
    data: condensing
    model: burnett
    figures: []
  table-4b:
    title: "Table IV B: outlet temperatures of the liquid"
    comment: >-
      Most of these outlets boil, and lie below the boiling point of pure carbon dioxide because of
      the air in his liquid. He kept only the first outlet of each curve.
    model: burnett
    parts:
      - {title: Adjusted to a common inlet, data: liquid-adjusted}
      - {title: As observed, data: liquid-observed}
    figures: []
  table-5:
    title: "Table V: vapour pressures, against Keyes's equation"
    comment: >-
      He calls the agreement good. His pressures are too high, as air would make them, and the
      reference equation is with Keyes.
    data: saturation
    model: keyes
    figures:
      - caption: "After his Figure 3: measured vapour pressures less those of Keyes's equation."
        layers: [{x: T, y: o-c, mark: points, by: series}]
        y_label: obs − calc
        zero_line: true
  table-6:
    title: "Table VI: μ′ and b on the critical isobar"
    comment: >-
      He prints four or five figures for smoothness only, and read a few from a plot, hence the
      tolerance. Most of the slopes that we do not reproduce lie near the critical point, or look garbled in
      the scan.
    kind: isenthalps
    models: [burnett]
    file: data/raw/burnett-1923/table-6.csv
    errata: *calculated
    tolerance: 1 %
    columns: quantity
  table-7:
    title: "Table VII: T and μ along isenthalps"
    comment: >-
      He used a slide rule of four figures, whose errors grow towards zero pressure, hence the
      tolerance. Three cells are out of line
      with their neighbours, and look misread: 81.40, 198.25 and −0.03464. In two phases the values
      are the formula's own course, which no experiment follows.
    kind: isenthalps
    models: [burnett]
    file: data/raw/burnett-1923/table-7.csv
    errata: *calculated
    tolerance: {T2: 0.05, mu_JT: 0.5 %}
    columns: p2
  table-7-saturation:
    title: "Table VII: where the isenthalps meet saturation"
    comment: >-
      He found these points on a graph, hence the tolerance. They are recalculated at his pressures.
    kind: isenthalps
    models: [burnett]
    file: data/raw/burnett-1923/table-7-saturation.csv
    errata: *calculated
    tolerance: {T2: 0.1, mu_JT: 1 %, b: 1 %}
  table-8:
    title: "Table VIII: μ on isotherms and isobars"
    comment: >-
      He read these from a chart, hence the tolerance.
      The two cells of 390 K that miss are out of line with their own
      neighbours; the others are in the liquid, where μ is nearly zero.
    data: mu
    model: burnett
    also: [refit]
    tolerance: 1.3 %
    rows: T
    columns: p
    figures: []
  table-8-supplement:
    title: "Table VIII: μ at saturation, and where it changes quickly"
    comment: >-
      A chart is hardest to read here, and the scan is at its worst: the vapour's 1.070 at 260 K is
      far out of line with its neighbours. Rows whose T or p is illegible are left out.
    model: burnett
    tolerance: 1.3 %
    parts:
      - {title: At saturation, data: mu-saturated}
      - {title: Where it changes quickly, data: mu-steep}
    figures: []

calculations:
  saturation:
    title: The saturation curve, by Keyes's equation
    kind: properties
    models: [keyes]
    quantities: [p_sat]
    at: {T: [216.9 K, 220 K, 225 K, 230 K, 240 K, 250 K, 260 K, 270 K, 280 K, 290 K, 300 K, 304.1 K]}
    figures: []
  figure-4:
    title: "Figure 4: the measured isenthalps"
    kind: isenthalps
    models: [burnett]
    data: vapour
    p: {from: 16 atm, to: 78 atm, points: 32}
    figures:
      - caption: >-
          His Figure 4: the measured outlets of the vapour, and his formula through each inlet.
          Jenkin and Pye's points are not in his tables.
        layers:
          - {x: p, y: T, by: isenthalp}
          - {x: p2, y: obs, mark: points, source: tables/table-4a, by: series}
          - &saturation {x: p_sat, y: T, mark: dashed, source: derived/saturation, label: saturation}
        x_range: [16, 78]
        y_range: [250, 400]
  figure-4-liquid:
    title: "Figure 4: the measured isenthalps of the liquid"
    kind: isenthalps
    models: [burnett]
    data: liquid-adjusted
    p: {from: 16 atm, to: 72 atm, points: 57}
    figures:
      - caption: >-
          The liquid of his Figure 4, with the outlets that he left out. Air makes them boil before
          they reach the saturation curve.
        layers:
          - {x: p, y: T, by: isenthalp}
          - x: p2
            y: obs
            mark: points
            source: tables/table-4b
            by: series
            where: {part: Adjusted to a common inlet}
          - *saturation
        x_range: [16, 72]
        y_range: [245, 305]
  figure-5:
    title: "Figure 5: isenthalps over the whole field"
    kind: isenthalps
    models: [burnett]
    through:
      T: [220 K, 240 K, 260 K, 280 K, 300 K, 304.1 K, 310 K, 315 K, 320 K, 340 K, 360 K, 380 K, 400 K]
      p: 72.9 atm
    p: {from: 0 atm, to: 100 atm, points: 101}
    figures:
      - caption: >-
          His Figure 5: isenthalps by their temperature at 72.9 atm. In two phases they follow the
          saturation curve, and the formula's own course is dashed.
        layers:
          - {x: p, y: T, by: T1}
          - {x: p, y: one-phase T, mark: dashed, by: T1}
        y_range: [200, 420]
      - caption: "From his Figure 6: along the formula's own course, μ is linear in temperature."
        layers: [{x: one-phase T, y: mu_JT, by: T1}]
        x_label: T
        x_range: [215, 415]
        y_range: [-0.1, 2.4]
  figure-6:
    title: "Figure 6: μ against temperature"
    comment: &jump >-
      The jumps are from liquid to vapour. The largest difference lies at one of them, because
      Keyes's boiling point is not quite the reference equation's.
    kind: properties
    models: [burnett]
    quantities: [mu_JT]
    at:
      p: [1 atm, 20 atm, 40 atm, 60 atm, 72.9 atm, 80 atm, 100 atm]
      T: {from: 220 K, to: 400 K, points: 361}
  figure-7:
    title: "Figure 7: μ against pressure"
    comment: *jump
    kind: properties
    models: [burnett]
    quantities: [mu_JT]
    at:
      T: [240 K, 260 K, 280 K, 295 K, 304.1 K, 310 K, 320 K, 350 K, 400 K]
      p: {from: 0 atm, to: 100 atm, points: 201}
  density:
    title: The density that the outlets imply
    comment: >-
      Outlets fix the density only weakly, since a throttle is blind to any part of the volume that
      is proportional to temperature. Fitted to outlets that are too warm, both equations are far
      worse than the published constants.
    kind: properties
    models: [bb-published, bb-fit, virial]
    quantities: [rho]
    at: {T: [325 K, 375 K], p: [25 atm, 50 atm]}
  model-comparison: false
