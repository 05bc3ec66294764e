# What the other scripts share: installing packages, building, and the Python environment.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck disable=SC2034
build_packages=(gcc libc6-dev cmake ninja-build libhdf5-dev libyaml-dev libglpk-dev libssl-dev
  libunistring-dev zlib1g-dev opencl-c-headers ocl-icd-libopencl1 pocl-opencl-icd python3-venv)

say() { printf '\n== %s\n' "$*" >&2; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "That needs root. To build without it, see docs/install.md." >&2
    return 1
  fi
}

# Waits up to ten minutes for another package manager. apt's own timeout covers only dpkg's lock.
apt_when_free() {
  local said try
  for ((try = 0; try < 120; try++)); do
    said=$(as_root env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" 2>&1) && return
    [[ $said == *"Could not get lock"* ]] || break
    ((try)) || say "Waiting for another package manager to finish"
    sleep 5
  done
  echo "$said" >&2
  return 1
}

# Takes Debian package names. Elsewhere it installs nothing, and CMake names what is missing.
install_missing() {
  if ! command -v apt-get >/dev/null; then
    say "No apt-get here, so nothing is installed. See docs/install.md for the equivalents of: $*"
    return
  fi
  local missing=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing: ${missing[*]}"
  # Two of our scripts may run at once, and one must not refresh the lists under the other.
  {
    flock 9
    apt_when_free update
    apt_when_free -y --no-install-recommends install "${missing[@]}"
    flock --unlock 9
  } 9<scripts/common.sh
}

# Takes a folder, then CMake options.
build_in() {
  local folder=$1 generator=()
  shift
  say "Building in $folder"
  [[ -e $folder/CMakeCache.txt ]] || ! command -v ninja >/dev/null || generator=(-G Ninja)
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >/dev/null
  cmake --build "$folder" --parallel "$(nproc)" | { grep -v '^\[' || true; }
}

# Makes .venv, with the package editable and build/driftsweep as its program. Takes an extra, or "".
python_environment() {
  local extra=$1
  local stamp=.venv/installed-$extra
  if ! cmp -s pyproject.toml "$stamp"; then
    say "Installing the Python packages of pyproject.toml into .venv${extra:+, with \"$extra\"}"
    [[ -x .venv/bin/pip ]] || python3 -m venv .venv
    SKBUILD_WHEEL_CMAKE=false .venv/bin/pip install --quiet --disable-pip-version-check \
      --no-compile --editable ".${extra:+[$extra]}"
    cp pyproject.toml "$stamp"
  fi
  ln -sf ../../build/driftsweep .venv/bin/driftsweep
  PATH=$PWD/.venv/bin:$PATH
}
