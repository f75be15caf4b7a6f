# shellcheck shell=bash
# What the scripts in deploy/ share. Sourcing it moves to the top of the clone.

script=$(realpath "$0")
# shellcheck source=scripts/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/setup.sh"
# shellcheck source=deploy/lib/packages.sh
source deploy/lib/packages.sh

fail() {
  echo "error: $*" >&2
  exit 1
}

# Prints the comment at the top of the running script.
usage() {
  sed -n '2,/^[^#]/s/^# \?//p' "$script" >&2
  exit 2
}

heading() {
  printf '\n== %s\n' "$*"
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}
