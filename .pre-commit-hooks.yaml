# These run the `lastmile` that is on PATH. docs/checking.md shows how to use them.
- id: lastmile-check
  name: lastmile check
  description: Finds mistakes in the formulas of workbooks, Power Apps and Power BI models
  entry: lastmile check
  language: system
  files: (?i)\.(xlsx|xlsm|msapp|tmdl|bim|dax|(pa|fx)\.ya?ml)$
  exclude: (^|/)(~\$|\._)
  require_serial: true
