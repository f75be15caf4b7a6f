# shellcheck shell=bash
# For a script that must leave nothing behind. `begin_trial` gives it a name, $trial, and a folder,
# $work. At the exit they go, with its Compose project and all images built on its base.

# shellcheck source=deploy/lib/docker.sh
source "$(dirname "${BASH_SOURCE[0]}")/docker.sh"

begin_trial() {
  require_docker
  trial=treesolve-$1-$$-$RANDOM
  work=$(mktemp -d)
  borrowed=("$trial-debian")
  trap end_trial EXIT
  trap 'exit 130' INT
  trap 'exit 143' TERM HUP
}

# begin_trial_with_image NAME [--prebuilt | --image IMAGE] also sets $image, which it may build.
begin_trial_with_image() {
  case $#:${2:-} in
    1: | 2:--prebuilt) image= ;;
    3:--image) image=$3 ;;
    *) usage ;;
  esac
  begin_trial "$1"
  if [[ -z $image ]]; then
    heading "Building the image"
    image=$trial
    use_trial_base
    deploy/build-image "${@:2}" "$image"
  fi
  has_image "$image" || fail "there is no image $image; deploy/build-image makes one"
}

# Sets TREESOLVE_BASE to a labelled copy of the base image. Whatever is built on it has the label.
use_trial_base() {
  local base
  [[ -n ${TREESOLVE_BASE:-} ]] || has_image "$default_base" || borrowed+=("$default_base")
  base=$(find_base "$trial-debian")
  export TREESOLVE_BASE=$trial-base
  printf 'FROM %s\nLABEL treesolve.trial=%s\n' "$base" "$trial" |
    quietly docker build -t "$TREESOLVE_BASE" -
}

end_trial() {
  local status=$? image
  trap '' INT TERM HUP PIPE
  if [[ -f $work/project/compose.yaml ]]; then
    ((status == 0 || status > 128)) || compose logs --no-color --tail 10 >&2 || true
    quietly compose down --volumes --remove-orphans || status=1
  fi
  quietly docker image prune --all --force --filter "label=treesolve.trial=$trial" || status=1
  for image in "${borrowed[@]}"; do
    if has_image "$image"; then quietly docker image rm "$image" || status=1; fi
  done
  rm -rf "$work"
  exit "$status"
}

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 && return 0
  local status=$?
  cat "$work/log" >&2
  return "$status"
}

# Runs treesolve from an image, as this user, in $work.
treesolve_from() {
  docker run --rm --network none --user "$(id -u):$(id -g)" --volume "$work:/work" --workdir /work \
    "$1" treesolve "${@:2}"
}

compose() {
  local program=(docker compose)
  docker compose version >/dev/null 2>&1 || program=(docker-compose)
  (cd "$work/project" && env -u COMPOSE_FILE "${program[@]}" --project-name "$trial" "$@")
}

# Waits for the health check of each service named, or of all.
await_health() {
  local containers health deadline=$((SECONDS + 300))
  mapfile -t containers < <(compose ps -q "$@")
  while true; do
    health=$(docker inspect --format '{{.RestartCount}} {{.State.Health.Status}}' \
      "${containers[@]}" | sort -u)
    [[ $health != "0 healthy" ]] || return 0
    ! grep -qvE '^0 (healthy|starting)$' <<<"$health" || fail "a container has failed"
    ((SECONDS < deadline)) || fail "the containers are still not healthy"
    sleep 0.5
  done
}

# solve EXIT_CODE [OPTION...] solves in the coordinator's container, and insists on that exit code.
solve() {
  local status=0
  compose exec -T coordinator treesolve solve /data/network.yaml --tls /tls "${@:2}" </dev/null ||
    status=$?
  ((status == $1)) || fail "the solve ended with exit code $status, not $1"
}

# compare WHAT REFERENCE RESULT LIMIT checks the relative distance between two real vectors in $work.
compare() {
  awk -F, -v what="$1" -v limit="$4" 'FNR == 1 { next }
    NR == FNR { known[$1] = $2; size += $2 ^ 2; ++missing; next }
    { distance += ($2 - known[$1]) ^ 2; --missing }
    END {
      distance = sqrt(distance / size)
      printf "Relative distance from %s: %.2g\n", what, distance
      exit !(missing == 0 && distance <= limit + 0)
    }' "$work/$2" "$work/$3" || fail "the result is not $1"
}
