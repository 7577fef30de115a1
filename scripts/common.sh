# shellcheck shell=bash
# Shared by the scripts: where the project is, and how to install what it needs.
set -euo pipefail
root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/build/venv

command -v nproc >/dev/null || nproc() { getconf _NPROCESSORS_ONLN; }

build_packages=(
  g++ cmake ninja-build pkg-config tzdata
  coinor-libcbc-dev libbz2-dev liblapack-dev zlib1g-dev libcctz-dev libcli11-dev libeigen3-dev
  libfmt-dev libgsl-dev libhdf5-dev libhwy-dev libssl-dev libtbb-dev libtomlplusplus-dev
  libpugixml-dev libzip-dev nlohmann-json3-dev libopenmpi-dev openmpi-bin
  libgmock-dev libgtest-dev librapidcheck-dev
)

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Make sure that you have the like of: $*" >&2
    return
  fi
  local missing=() as_root=() package
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Installs a requirements file into the project's own Python environment.
install_python_packages() {
  local stamp=$venv/${1//\//_}
  cmp -s "$root/$1" "$stamp" && return
  install_packages python3 python3-dev python3-venv
  echo "Installing the Python packages of $1 into $venv" >&2
  [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$root/$1" >&2
  cp "$root/$1" "$stamp"
}

# Configures a preset and builds the named targets.
build() {
  local preset=$1
  shift
  install_packages "${build_packages[@]}"
  (cd "$root" && cmake --preset "$preset" >/dev/null && cmake --build "build/$preset" \
    --parallel "$(nproc)" --target "$@") >&2
}
