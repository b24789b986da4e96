# shellcheck shell=bash disable=SC2034,SC2154
# Shared by ./run and the scripts here, which set $root first.

# Debian's package names. PACKAGE:COMMAND is satisfied by that command, wherever it came from.
build_packages=(cmake:cmake make:make "g++:${CXX:-c++}" "gfortran:${FC:-gfortran}" libopenblas-dev)
tool_packages=("${build_packages[@]}" libcli11-dev libfast-float-dev libhdf5-dev libzip-dev pkg-config:pkg-config)
test_packages=("${tool_packages[@]}" libgtest-dev git:git dpkg-dev file:file python3-venv python3-dev)
mpi_packages=(openmpi-bin libopenmpi-dev libscalapack-openmpi-dev libelpa-dev)
lint_packages=("${test_packages[@]}" "${mpi_packages[@]}" clang-format:clang-format clang-tidy:clang-tidy
  clang:clang++ libomp-dev)
aarch64_packages=(g++-aarch64-linux-gnu gfortran-aarch64-linux-gnu qemu-user)

jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}

has() { command -v "$1" >/dev/null; }

# require PACKAGE[:COMMAND]...: installs what is missing, or names it where there is no apt-get.
require() {
  local entry missing=() unknown=() as_root=()
  for entry in "$@"; do
    if [[ $entry == *:* ]]; then
      entry=${entry%% *}
      has "${entry#*:}" || missing+=("${entry%%:*}")
    elif ! has apt-get || ! has dpkg-query; then
      unknown+=("$entry")
    elif [[ $(dpkg-query -W -f '${db:Status-Status} ' "$entry" 2>/dev/null) != installed* ]]; then
      missing+=("$entry")
    fi
  done
  if ((${#unknown[@]})); then
    echo "This also needs your system's counterparts of these Debian packages: ${unknown[*]}" >&2
  fi
  ((${#missing[@]})) || return 0

  ((EUID == 0)) || as_root=(sudo)
  if ! has apt-get || { ((EUID != 0)) && ! has sudo; }; then
    echo "Please install these packages (by their Debian names), and try again: ${missing[*]}" >&2
    return 1
  fi
  echo "Installing missing packages with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  "${apt[@]}" update >&2 || echo "apt-get update failed: trying the package lists as they are" >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# configure FOLDER OPTION...
configure() {
  if [[ ! -f $1/CMakeCache.txt && -z ${CMAKE_GENERATOR:-} ]] && has ninja; then set -- "$@" -G Ninja; fi
  cmake -S "$root" -B "$@" >&2
}

# For a build that shares no object with another, where ccache would only cost time.
without_cache() { [[ -z ${CCACHE_PREFIX:-} ]] || CMAKE_CXX_COMPILER_LAUNCHER=$CCACHE_PREFIX; }

# compile FOLDER OPTION...
compile() { cmake --build "$1" --parallel "$jobs" "${@:2}"; }

# run_tests FOLDER OPTION...: tests run side by side, so each gets one thread unless it asks for more.
run_tests() {
  OMP_NUM_THREADS=1 ctest --test-dir "$1" --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}"
}

# make_venv FOLDER REQUIREMENTS: a Python environment, which is made again when the requirements change.
make_venv() {
  cmp -s "$2" "$1/requirements.txt" && return
  echo "Installing $(xargs <"$2") into $1" >&2
  python3 -m venv --clear "$1"
  "$1/bin/pip" install --quiet --no-compile --disable-pip-version-check -r "$2"
  cp "$2" "$1/requirements.txt"
}

# run_stages NAME...: runs each function stage_NAME, also after one has failed, and prints their times.
run_stages() {
  local name start status summary="" result=0
  for name in "$@"; do
    declare -F "stage_$name" >/dev/null || { echo "There is no stage '$name'" >&2 && return 2; }
  done
  for name in "$@"; do
    echo "==== $name"
    start=$SECONDS
    # Bash ignores set -e inside a condition, so the stage must not run in one.
    set +e
    (set -e; "stage_$name")
    status=$?
    set -e
    if ((status == 0)); then status=passed; else status=FAILED result=1; fi
    summary+=$(printf '\n%-12s %5d s  %s' "$name" $((SECONDS - start)) "$status")
    echo "==== ${summary##*$'\n'}"
  done
  echo "$summary"
  return "$result"
}
