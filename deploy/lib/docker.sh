# shellcheck shell=bash
# Docker and Compose, for the scripts in deploy/.

# shellcheck source=deploy/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

default_base=debian:12-slim

# Prints why containers cannot run here, or nothing.
docker_obstacle() {
  if ! command -v docker >/dev/null; then
    echo "Docker is not installed"
  elif ! timeout 60 docker info >/dev/null 2>&1; then
    echo "Docker's daemon does not answer this user; see docker info"
  elif ! docker compose version >/dev/null 2>&1 && ! command -v docker-compose >/dev/null; then
    echo "neither docker compose nor docker-compose is installed"
  fi
}

require_docker() {
  local obstacle
  obstacle=$(docker_obstacle)
  [[ -z $obstacle ]] || fail "$obstacle"
}

has_image() {
  docker image inspect "$1" >/dev/null 2>&1
}

# find_base TAG prints the name of a Debian 12 image, which it makes as TAG if none can be pulled.
find_base() {
  if [[ -n ${TREESOLVE_BASE:-} ]]; then
    echo "$TREESOLVE_BASE"
  elif has_image "$default_base" || timeout 300 docker pull "$default_base" >&2; then
    echo "$default_base"
  else
    echo "note: $default_base cannot be pulled, so the base image comes from debootstrap" >&2
    has_image "$1" || deploy/base-image "$1" >&2 || return
    echo "$1"
  fi
}
