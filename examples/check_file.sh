#!/usr/bin/env bash
# Lists a file's problems over HTTP, and fails if it has an error or was not checked.
# Usage: check_file.sh http://HOST:PORT FILE
set -euo pipefail

reply=$(base64 -- "$2" | tr -d '\n' |
  jq -Rs --arg name "$2" '{files: [{$name, content: .}]}' |
  curl --silent --show-error --fail --max-time 40 --retry 4 --retry-connrefused \
    --json @- "$1/v1/files:check")
jq -r '(.problems[] | "\(.place): \(.message)"), (.errors[] | "not checked: \(.message)")' <<<"$reply"
jq -e '.errors == [] and all(.problems[]; .severity != "SEVERITY_ERROR")' <<<"$reply" >/dev/null
