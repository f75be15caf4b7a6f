# shellcheck shell=bash
# Installing and building, for the scripts one folder up. Sourcing it moves to the top of the clone.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh

build_folder=build

# Prints those of the given Debian packages that are not installed.
missing() {
  local package
  for package; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      echo "$package"
    fi
  done
}

install_missing() {
  if ! command -v apt-get >/dev/null; then
    echo "note: this is not Debian, so install what scripts/lib/packages.sh lists yourself" >&2
    return
  fi
  local packages
  mapfile -t packages < <(missing "$@")
  ((${#packages[@]})) || return 0

  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: packages are missing. As root, run: apt-get install ${packages[*]}" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "== Installing ${packages[*]}" >&2
  # One unreachable source need not stop the install, which fails by itself if it must.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" install -y --no-install-recommends "${packages[@]}" >&2
}

# One job a core, but no more than one for each 1.5 GB that is free, here or in our container.
job_count() {
  local bytes limit cores jobs
  bytes=$(($(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo) * 1024))
  limit=$(cat /sys/fs/cgroup/memory.max 2>/dev/null || true)
  if [[ $limit =~ ^[0-9]+$ ]] && ((limit < bytes)); then bytes=$limit; fi
  cores=$(nproc)
  jobs=$((bytes / 1500000000))
  echo "${TREESOLVE_JOBS:-$((jobs < 1 ? 1 : jobs > cores ? cores : jobs))}"
}

# configure [CMAKE_OPTION...] keeps the generator and other options of a folder that is there.
configure() {
  local options=()
  [[ -f $build_folder/CMakeCache.txt ]] || options+=(-G Ninja)
  [[ -z ${TREESOLVE_WERROR:-} ]] || options+=("-DTREESOLVE_WERROR=$TREESOLVE_WERROR")
  cmake -B "$build_folder" "${options[@]}" --log-level=WARNING "$@" >&2
}

# compile [TARGET...] builds everything where no target is given.
compile() {
  NINJA_STATUS=${NINJA_STATUS:-'[%p, %f of %t steps, %e s] '} \
    cmake --build "$build_folder" --parallel "$(job_count)" --target "${@:-all}" >&2
}

# run_tests [PYTEST_ARGUMENT...] runs the unit tests, then the process tests, whatever fails.
run_tests() {
  local status=0
  ctest --test-dir "$build_folder" --parallel "$(job_count)" --output-on-failure --no-tests=error ||
    status=1
  # ctest counts whole programs, so the tests that GoogleTest skipped show only in its log.
  grep -A1 -E ': Skipped$|^\[  SKIPPED \]' "$build_folder/Testing/Temporary/LastTest.log" || true
  # The process tests mostly wait, so two run side by side.
  (($#)) || set -- --numprocesses 2 --dist loadfile
  TREESOLVE_BIN=${TREESOLVE_BIN:-$PWD/$build_folder/bin} /usr/bin/python3 -m pytest "$@" || status=1
  return "$status"
}
