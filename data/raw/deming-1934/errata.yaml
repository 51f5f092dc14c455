format_version: 1
errata:
  - {file: table-4.csv, line: 254, column: entropy_drop, printed: "15.57", corrected: "15.51", evidence: inferred,
     reason: "The step from 1,100 atm would be 0.26, where the isotherms on either side have 0.21; probably a 1 read as 7."}
  - {file: table-5.csv, line: 9, column: obs s_departure, printed: ".059", corrected: ".029", evidence: inferred,
     reason: "Its neighbours in the column are .029 and .027."}
  - {file: table-5.csv, line: 14, column: T, printed: "-75", corrected: "-70", evidence: inferred,
     reason: "The row of −70 °C is empty, Table IV has this gas at −70 °C, and only there does S° follow from the heat capacity."}
  - {file: table-5.csv, line: 25, column: T, printed: "-75", corrected: "-70", evidence: inferred,
     reason: "The row of −70 °C is empty, Table IV has this gas at −70 °C, and only there does S° follow from the heat capacity."}
