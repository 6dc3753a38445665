#!/usr/bin/env bash
# Repairs an Excel formula over HTTP. Usage: repair.sh http://HOST:PORT FORMULA
set -euo pipefail

# Only a safe repair is applied.
# jq's strings count code points. Edits are applied from the right, so that spans stay true.
jq -n --arg formula "$2" '{language: "excel", $formula, offsetUnit: "OFFSET_UNIT_CODE_POINT"}' |
  curl --silent --show-error --fail --max-time 2 --retry 4 --retry-connrefused \
    --json @- "$1/v1/repair" |
  jq -r --arg formula "$2" 'reduce ((.candidates[0] | select(.safe) | .edits) // [] | reverse[]) as $edit
    ($formula; .[:$edit.span.start] + $edit.replacement + .[$edit.span.end:])'
