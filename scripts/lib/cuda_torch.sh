#!/usr/bin/env bash
# Unpacks a libtorch with CUDA from its Python wheel. Usage: cuda_torch.sh FOLDER VERSION
# Then configure with -DLASTMILE_TORCH_ROOT=FOLDER/torch.
set -euo pipefail
# shellcheck source=scripts/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

install_packages cuda
wheels=$(mktemp -d)
trap 'rm -rf "$wheels"' EXIT
/usr/bin/python3 -m pip install --quiet --no-cache-dir --no-compile --target "$wheels" "torch==$2"
# The libraries find each other by relative paths, so the wheels' layout stays.
mkdir -p "$1/torch"
mv "$wheels/torch/lib" "$wheels/torch/include" "$1/torch/"
for folder in nvidia cusparselt; do
  if [[ -d $wheels/$folder ]]; then mv "$wheels/$folder" "$1/"; fi
done
