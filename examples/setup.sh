# shellcheck shell=bash
# Installing and building, for the scripts that source this file from the project's root.

# shellcheck disable=SC2034
build_packages=(g++ cmake ninja-build libfmt-dev libcli11-dev zlib1g-dev libzstd-dev
  libsuperlu-dev libopenblas-dev libarmadillo-dev libnauty2-dev libnlopt-dev)

# Installs the Debian packages that are absent. Elsewhere, CMake names whatever it cannot find.
install_missing() {
  command -v dpkg-query >/dev/null || return 0
  local package absent=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      absent+=("$package")
  done
  ((${#absent[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${absent[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${absent[@]}" >/dev/null
}

# Takes the build folder, and then arguments for CMake.
configure_project() {
  local folder=$1 generator=()
  shift
  if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S . -B "$folder" "${generator[@]}" "$@" >/dev/null
}

# Builds in build/. Arguments go to CMake.
build_project() {
  configure_project build "$@"
  cmake --build build --parallel "$(nproc)" >&2
}
