format_version: 1
errata:
  - {file: table-4a.csv, line: 11, column: T2, printed: "22:15", corrected: "22.15", evidence: inferred,
     reason: "A colon for the decimal point."}
  - {file: table-4a.csv, line: 37, column: p2, printed: "ə6.89", corrected: "56.89", evidence: inferred,
     reason: "The first digit is broken; only 5 fits the curve."}
  - {file: table-4b-observed.csv, line: 8, column: p2, printed: "48.09", corrected: "48.90", evidence: inferred,
     reason: "The adjusted column and Table V both have 48.90."}
  - {file: table-4b-observed.csv, line: 24, column: T2, printed: "5.60:", corrected: "5.60", evidence: inferred,
     reason: "A stray mark."}
  - {file: table-5.csv, line: 4, column: p_sat, printed: "65.54", corrected: "64.54", evidence: inferred,
     reason: "Table IV A has this point (curve A) at 64.54 atm."}
  - {file: table-5.csv, line: 19, column: p_sat, printed: "20.40", corrected: "27.25", evidence: inferred,
     reason: "Table IV B has this point (curve b) as 27.25 atm and −9.65 °C, with the same ±."}
  - {file: table-5.csv, line: 19, column: t, printed: "-0.65", corrected: "-9.65", evidence: inferred,
     reason: "Table IV B has this point (curve b) as 27.25 atm and −9.65 °C, with the same ±."}
