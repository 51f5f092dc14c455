format_version: 1
errata:
  - {file: table-6.csv, line: 5, column: mu_JT, printed: "-0.03528 -0.01867", corrected: "-0.03528", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 6, column: mu_JT, printed: "", corrected: "-0.01867", evidence: inferred,
     reason: "The scan has this cell in the row of 220 K."}
  - {file: table-6.csv, line: 6, column: dln(mu)/dT, printed: "", corrected: "-0.00950", evidence: inferred,
     reason: "The scan has this cell in the row of 240 K."}
  - {file: table-6.csv, line: 6, column: b, printed: "", corrected: "0.002803", evidence: inferred,
     reason: "The scan has this cell in the row of 240 K."}
  - {file: table-6.csv, line: 6, column: dln(b)/dT, printed: "", corrected: "-0.05700", evidence: inferred,
     reason: "The scan has this cell in the row of 240 K."}
  - {file: table-6.csv, line: 7, column: dln(mu)/dT, printed: "-0.00950 -0.11568", corrected: "-0.11568", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 7, column: b, printed: "0.002803 -0.001201", corrected: "0.001291", evidence: inferred,
     reason: "The scan has this cell in the row of 245 K."}
  - {file: table-6.csv, line: 7, column: dln(b)/dT, printed: "-0.05700", corrected: "-0.11190", evidence: inferred,
     reason: "The scan has this cell in the row of 245 K."}
  - {file: table-6.csv, line: 8, column: b, printed: "-1.0.0001291", corrected: "", evidence: inferred,
     reason: "It belongs to a neighbouring row; this row's own cell is lost."}
  - {file: table-6.csv, line: 8, column: dln(b)/dT, printed: "-0.11190", corrected: "-0.24540", evidence: inferred,
     reason: "The scan has this cell in the row of 250 K."}
  - {file: table-6.csv, line: 9, column: b, printed: "-0.000378", corrected: "", evidence: inferred,
     reason: "It belongs to a neighbouring row; this row's own cell is lost."}
  - {file: table-6.csv, line: 9, column: dln(b)/dT, printed: "-0.24540 1.0805", corrected: "1.0805", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 17, column: mu_JT, printed: "0.021200", corrected: "0.2127", evidence: inferred,
     reason: "Garbled; Table VII has 0.2127 for this state."}
  - {file: table-6.csv, line: 19, column: mu_JT, printed: "0.3804 0.4265", corrected: "0.3804", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 20, column: mu_JT, printed: "-0.4203", corrected: "", evidence: inferred,
     reason: "It belongs to a lost row between 303.5 and 304.1 K."}
  - {file: table-6.csv, line: 20, column: b, printed: "-0.03419", corrected: "", evidence: inferred,
     reason: "It belongs to a lost row between 303.5 and 304.1 K."}
  - {file: table-6.csv, line: 22, column: dln(b)/dT, printed: "0.37430", corrected: "-0.38357", evidence: inferred,
     reason: "The scan has this cell in the row of 304.5 K."}
  - {file: table-6.csv, line: 23, column: b, printed: "-0.03372 -0.03357", corrected: "-0.03357", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 23, column: dln(b)/dT, printed: "-0.38357 -0.25718", corrected: "-0.25718", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 25, column: dln(mu)/dT, printed: "0.16857", corrected: "0.016857", evidence: inferred,
     reason: "A lost zero: its neighbours are 0.075 and 0.0034."}
  - {file: table-6.csv, line: 31, column: dln(mu)/dT, printed: "", corrected: "-0.009052", evidence: inferred,
     reason: "The scan has this cell in the row of 330 K."}
  - {file: table-6.csv, line: 31, column: b, printed: "", corrected: "-0.015448", evidence: inferred,
     reason: "The scan has this cell in the row of 330 K."}
  - {file: table-6.csv, line: 31, column: dln(b)/dT, printed: "", corrected: "-0.020562", evidence: inferred,
     reason: "The scan has this cell in the row of 330 K."}
  - {file: table-6.csv, line: 32, column: dln(mu)/dT, printed: "-0.009052", corrected: "-0.000090", evidence: inferred,
     reason: "The scan has this cell in the row of 340 K."}
  - {file: table-6.csv, line: 32, column: b, printed: "-0.015448", corrected: "-0.013108", evidence: inferred,
     reason: "The scan has this cell in the row of 340 K."}
  - {file: table-6.csv, line: 32, column: dln(b)/dT, printed: "-0.020562", corrected: "-0.013190", evidence: inferred,
     reason: "The scan has this cell in the row of 340 K."}
  - {file: table-6.csv, line: 33, column: dln(mu)/dT, printed: "-0.000090", corrected: "-0.000992", evidence: inferred,
     reason: "The scan has this cell in the row of 360 K."}
  - {file: table-6.csv, line: 33, column: b, printed: "-0.013108", corrected: "-0.011075", evidence: inferred,
     reason: "The scan has this cell in the row of 360 K."}
  - {file: table-6.csv, line: 33, column: dln(b)/dT, printed: "-0.013190", corrected: "-0.009780", evidence: inferred,
     reason: "The scan has this cell in the row of 360 K."}
  - {file: table-6.csv, line: 34, column: dln(mu)/dT, printed: "-0.000992 -0.005252", corrected: "-0.005252", evidence: inferred,
     reason: "The scan merges this cell with that of a neighbouring row."}
  - {file: table-6.csv, line: 34, column: b, printed: "-0.011075", corrected: "-0.009982", evidence: inferred,
     reason: "The scan has this cell in the row of 380 K."}
  - {file: table-6.csv, line: 34, column: dln(b)/dT, printed: "-0.009780", corrected: "-0.007030", evidence: inferred,
     reason: "The scan has this cell in the row of 380 K."}
  - {file: table-6.csv, line: 35, column: b, printed: "-0.009982", corrected: "", evidence: inferred,
     reason: "It belongs to a neighbouring row; this row's own cell is lost."}
  - {file: table-6.csv, line: 35, column: dln(b)/dT, printed: "-0.007030", corrected: "", evidence: inferred,
     reason: "It belongs to a neighbouring row; this row's own cell is lost."}
  - {file: table-7.csv, line: 21, column: mu_JT, printed: "0.6582", corrected: "0.7582", evidence: inferred,
     reason: "μ is linear in T along an isenthalp, and its neighbours are 0.8974 and 0.6348."}
  - {file: table-7.csv, line: 139, column: mu_JT, printed: "0.00704", corrected: "-0.00704", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 140, column: mu_JT, printed: "0.00705", corrected: "-0.00705", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 141, column: mu_JT, printed: "0.00723", corrected: "-0.00723", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 142, column: mu_JT, printed: "0.00742", corrected: "-0.00742", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 143, column: mu_JT, printed: "0.00761", corrected: "-0.00761", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 144, column: mu_JT, printed: "0.00773", corrected: "-0.00773", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 145, column: mu_JT, printed: "0.00781", corrected: "-0.00781", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 146, column: mu_JT, printed: "0.00801", corrected: "-0.00801", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 147, column: mu_JT, printed: "0.02537", corrected: "-0.02537", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 148, column: mu_JT, printed: "0.02548", corrected: "-0.02548", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 149, column: mu_JT, printed: "0.02778", corrected: "-0.02778", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 150, column: mu_JT, printed: "0.03040", corrected: "-0.03040", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 151, column: mu_JT, printed: "0.03329", corrected: "-0.03329", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 152, column: mu_JT, printed: "0.03528", corrected: "-0.03528", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 153, column: mu_JT, printed: "0.03464", corrected: "-0.03464", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7.csv, line: 154, column: mu_JT, printed: "0.03989", corrected: "-0.03989", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-7-saturation.csv, line: 12, column: T2, printed: "197.5", corrected: "207.5", evidence: circular,
     reason: "Equation 11 gives 207.5 K at the printed 3.3 atm."}
  - {file: table-7-saturation.csv, line: 21, column: T2, printed: "207.5", corrected: "297.5", evidence: inferred,
     reason: "Its neighbours are 300.0 and 278.25 K."}
  - {file: table-7-saturation.csv, line: 22, column: p2, printed: "30.25", corrected: "39.25", evidence: circular,
     reason: "Equation 11 gives 39.2 atm at the printed 278.25 K."}
  - {file: table-7-saturation.csv, line: 24, column: T1, printed: "240.1", corrected: "249.1", evidence: inferred,
     reason: "The text gives the inversion temperature as 249.1 K."}
  - {file: table-7-saturation.csv, line: 25, column: T1, printed: "240.1", corrected: "249.1", evidence: inferred,
     reason: "The text gives the inversion temperature as 249.1 K."}
  - {file: table-7-saturation.csv, line: 25, column: T2, printed: "240.1", corrected: "249.1", evidence: inferred,
     reason: "The text gives the inversion temperature as 249.1 K."}
  - {file: table-7-saturation.csv, line: 27, column: b, printed: "0.0568", corrected: "0.00568", evidence: inferred,
     reason: "A lost zero: Table VI has 0.00658 at 210 K and 0.00453 at 220 K."}
  - {file: table-8.csv, line: 62, column: printed calc, printed: "0.5425", corrected: "0.6425", evidence: inferred,
     reason: "Its neighbours on the isobar are 0.6020 and 0.6925."}
  - {file: table-8.csv, line: 126, column: printed calc, printed: "3050", corrected: "0.6050", evidence: circular,
     reason: "It is μ at the critical point, which equation 10 gives."}
  - {file: table-8.csv, line: 153, column: printed calc, printed: "0.9999", corrected: "0.0909", evidence: inferred,
     reason: "Zeros read as nines: Table VI has 0.09091 for this state."}
  - {file: table-8.csv, line: 204, column: printed calc, printed: "0.03735", corrected: "0.000735", evidence: inferred,
     reason: "The 3 is a subscript that counts zeros: Table VI has 0.000730 at 250 K."}
  - {file: table-8.csv, line: 205, column: printed calc, printed: "0.03733", corrected: "0.000733", evidence: inferred,
     reason: "The 3 is a subscript that counts zeros: Table VI has 0.000730 at 250 K."}
  - {file: table-8.csv, line: 206, column: printed calc, printed: "0.03732", corrected: "0.000732", evidence: inferred,
     reason: "The 3 is a subscript that counts zeros: Table VI has 0.000730 at 250 K."}
  - {file: table-8.csv, line: 207, column: printed calc, printed: "0.03730", corrected: "0.000730", evidence: inferred,
     reason: "The 3 is a subscript that counts zeros: Table VI has 0.000730 at 250 K."}
  - {file: table-8.csv, line: 208, column: printed calc, printed: "0.03729", corrected: "0.000729", evidence: inferred,
     reason: "The 3 is a subscript that counts zeros: Table VI has 0.000730 at 250 K."}
  - {file: table-8.csv, line: 209, column: printed calc, printed: "0.03727", corrected: "0.000727", evidence: inferred,
     reason: "The 3 is a subscript that counts zeros: Table VI has 0.000730 at 250 K."}
  - {file: table-8.csv, line: 215, column: printed calc, printed: "0.00761", corrected: "-0.00761", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 216, column: printed calc, printed: "0.00774", corrected: "-0.00774", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 217, column: printed calc, printed: "0.00781", corrected: "-0.00781", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 218, column: printed calc, printed: "0.00801", corrected: "-0.00801", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 224, column: printed calc, printed: "0.0183", corrected: "-0.0183", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 225, column: printed calc, printed: "0.0187", corrected: "-0.0187", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 226, column: printed calc, printed: "0.0190", corrected: "-0.0190", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 227, column: printed calc, printed: "0.0195", corrected: "-0.0195", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 233, column: printed calc, printed: "0.0341", corrected: "-0.0341", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 234, column: printed calc, printed: "0.0353", corrected: "-0.0353", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 235, column: printed calc, printed: "0.0359", corrected: "-0.0359", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8.csv, line: 236, column: printed calc, printed: "0.0375", corrected: "-0.0375", evidence: inferred,
     reason: "Lost minus sign: the liquid warms on expansion below 249.1 K."}
  - {file: table-8-saturation.csv, line: 3, column: p, printed: "21", corrected: "20", evidence: circular,
     reason: "Equation 11 gives 20.0 atm at the printed 254.1 K."}
  - {file: table-8-saturation.csv, line: 9, column: p, printed: "79", corrected: "72.9", evidence: inferred,
     reason: "It is the critical pressure."}
  - {file: table-8-saturation.csv, line: 23, column: p, printed: "21", corrected: "20", evidence: circular,
     reason: "Equation 11 gives 20.0 atm at the printed 254.1 K."}
  - {file: table-8-saturation.csv, line: 29, column: p, printed: "79", corrected: "72.9", evidence: inferred,
     reason: "It is the critical pressure."}
  - {file: table-8-saturation.csv, line: 30, column: printed calc, printed: "-0.3375", corrected: "-0.03375", evidence: inferred,
     reason: "A lost zero: its neighbour is −0.0290."}
