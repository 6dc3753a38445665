# shellcheck shell=bash
# What the other scripts share: installing and building. Nothing here writes to standard output.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# Prints the Debian packages that scripts/packages.txt lists under the given groups.
packages_of() {
  local group
  for group in "$@"; do
    awk -v group="$group" '$1 == group { for (i = 2; i <= NF; i++) print $i }' "$ROOT/scripts/packages.txt"
  done
}

install_packages() {
  local missing as_root=()
  mapfile -t missing < <(comm -23 <(packages_of "$@" | sort -u) \
    <(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p' | sort -u))
  ((${#missing[@]})) || return 0
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so the build counts on your own copies of: ${missing[*]}" >&2
    return 0
  fi
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Puts the tools of scripts/requirements.txt on PATH, with Debian's Python packages in view.
use_python_tools() {
  local venv=$ROOT/.venv
  if ! cmp -s "$ROOT/scripts/requirements.txt" "$venv/installed"; then
    /usr/bin/python3 -m venv --system-site-packages "$venv" >&2
    "$venv/bin/pip" install -q -r "$ROOT/scripts/requirements.txt" >&2
    cp "$ROOT/scripts/requirements.txt" "$venv/installed"
  fi
  PATH=$venv/bin:$PATH
}

# from_conda_forge FOLDER PACKAGE...: installs what Debian 12 lacks under .venv/FOLDER.
from_conda_forge() {
  local prefix=$ROOT/.venv/$1
  shift
  [[ -f $prefix/installed && $(<"$prefix/installed") == "$*" ]] && return
  if ! command -v micromamba >/dev/null; then
    echo "This needs micromamba, to install from conda-forge: $*" >&2
    return 2
  fi
  micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "$@" >&2
  echo "$*" >"$prefix/installed"
}

# Puts a Python with Microsoft's Power Fx engine and a stand-in for Excel on PATH.
use_oracles() {
  local venv=$ROOT/.venv/oracles wanted=$ROOT/tests/oracles/requirements.txt
  from_conda_forge dotnet-runtime dotnet-runtime=8
  if ! cmp -s "$wanted" "$venv/installed"; then
    /usr/bin/python3 -m venv "$venv" >&2
    "$venv/bin/pip" install -q -r "$wanted" >&2
    cp "$wanted" "$venv/installed"
  fi
  PATH=$venv/bin:$PATH
  export DOTNET_ROOT=$ROOT/.venv/dotnet-runtime/lib/dotnet
}

# build PRESET [TARGET...]
build() {
  local preset=$1 folder=$ROOT/build
  shift
  [[ $preset == release ]] || folder=$ROOT/build-$preset
  mkdir -p "$folder"
  (
    # Two scripts may want the same build at once.
    flock 9
    cd "$ROOT" || exit
    [[ -f $folder/build.ninja ]] || cmake --preset "$preset" --log-level=WARNING || exit
    # Ninja's default is two jobs more than the cores, and a job can take 2 GiB.
    ninja -C "$folder" -j "$(nproc)" "$@" |
      sed -u '/^ninja: Entering/d; /Re-checking globbed/d; /^ninja: no work/d'
  ) >&2 </dev/null 9>"$folder/.lock"
}
