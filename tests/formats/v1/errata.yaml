format_version: 1
errata:
  - {file: densities.csv, line: 8, column: rho, printed: "8.0402", corrected: "0.80402",
     evidence: planted, reason: "A misplaced decimal point."}
