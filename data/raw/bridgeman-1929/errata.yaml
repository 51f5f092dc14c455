format_version: 1
errata:
  - {file: table-1.csv, line: 17, column: pv, printed: "1.9817", corrected: "0.9817", evidence: inferred,
     reason: "Its neighbours on the isotherm are 0.9870 and 0.9774, and the printed o−c is zero."}
  - {file: table-1.csv, line: 36, column: pv, printed: "1.1804", corrected: "1.1894", evidence: circular,
     reason: "Its neighbours are 1.1864 and 1.1932; only 1.1894 gives the printed o−c."}
  - {file: table-2.csv, line: 6, column: printed o-c, printed: "1", corrected: "-1", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 11, column: printed o-c, printed: "10", corrected: "-10", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 12, column: printed o-c, printed: "1", corrected: "-1", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 16, column: printed o-c, printed: "1", corrected: "-1", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 40, column: printed o-c, printed: "1", corrected: "-1", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 45, column: printed o-c, printed: "2", corrected: "-2", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 48, column: printed o-c, printed: "4", corrected: "-4", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 49, column: printed o-c, printed: "1", corrected: "-1", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 54, column: printed o-c, printed: "", corrected: "-16", evidence: inferred,
     reason: "Lost in the scan; taken as the printed obs − calc."}
  - {file: table-2.csv, line: 55, column: printed o-c, printed: "8", corrected: "-8", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-2.csv, line: 56, column: printed o-c, printed: "4", corrected: "-4", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 3, column: printed o-c, printed: "0.001", corrected: "-0.001", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 9, column: printed o-c, printed: "0.001", corrected: "-0.001", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 12, column: printed o-c, printed: "0.008", corrected: "-0.008", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 20, column: printed o-c, printed: "0.001", corrected: "-0.001", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 21, column: printed o-c, printed: "0.018", corrected: "-0.018", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 23, column: printed o-c, printed: "0.001", corrected: "-0.001", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 31, column: printed o-c, printed: "0.003", corrected: "-0.003", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 37, column: printed o-c, printed: "0.002", corrected: "-0.002", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 38, column: printed o-c, printed: "0.018", corrected: "-0.018", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 39, column: printed o-c, printed: "0.006", corrected: "-0.006", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 40, column: printed o-c, printed: "0.001", corrected: "-0.001", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 45, column: printed o-c, printed: "0.001", corrected: "-0.001", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
  - {file: table-4.csv, line: 48, column: printed o-c, printed: "0.003", corrected: "-0.003", evidence: inferred,
     reason: "Lost minus sign: obs is below calc."}
