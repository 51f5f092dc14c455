format_version: 1
errata:
  - {file: table-1.csv, line: 15, column: printed calc, printed: "0.059", corrected: "-0.059", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 23, column: printed calc, printed: "0.259", corrected: "-0.259", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 52, column: printed calc, printed: "1.080", corrected: "-1.080", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 55, column: printed calc, printed: "0.166", corrected: "-0.166", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 61, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 61, column: printed calc, printed: "1.367", corrected: "-1.367", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 62, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 62, column: printed calc, printed: "1.088", corrected: "-1.088", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 63, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 64, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 65, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 66, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 67, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 68, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 69, column: p1, printed: "ö0", corrected: "50", evidence: inferred,
     reason: "The row lies between those of 40 and 60 atm."}
  - {file: table-1.csv, line: 81, column: printed calc, printed: "1.102", corrected: "-1.102", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 90, column: printed calc, printed: "0.587", corrected: "-0.587", evidence: inferred,
     reason: "Lost minus sign: every signed cell of this column is negative."}
  - {file: table-1.csv, line: 91, column: printed calc, printed: "-0.432", corrected: "-0.132", evidence: inferred,
     reason: "Its neighbours in the column are −0.052 and −0.229."}
  - {file: table-2.csv, line: 4, column: printed calc, printed: "73.2", corrected: "-73.2", evidence: inferred,
     reason: "Lost minus sign: the column falls steadily from −72.6 to −91.7."}
  - {file: table-2.csv, line: 11, column: printed calc, printed: "85.9", corrected: "-85.9", evidence: inferred,
     reason: "Lost minus sign: the column falls steadily from −72.6 to −91.7."}
  - {file: table-2.csv, line: 12, column: printed calc, printed: "88.3", corrected: "-88.3", evidence: inferred,
     reason: "Lost minus sign: the column falls steadily from −72.6 to −91.7."}
  - {file: table-2.csv, line: 13, column: printed calc, printed: "90.0", corrected: "-90.0", evidence: inferred,
     reason: "Lost minus sign: the column falls steadily from −72.6 to −91.7."}
