#!/bin/sh
# Options go to `vts-sim serve`. Any other first word is a command of vts-sim.
set -eu
# As process 1, the shell gets only the signals that it traps.
trap 'exit 130' INT
trap 'exit 143' TERM
case "${1:-}" in
  serve) shift ;;
  '' | -*) ;;
  *) exec vts-sim "$@" ;;
esac

case " $* " in
  *' --password'[' =']*) ;;
  *)
    if [ -z "${VTS_SIM_PASSWORD:-}" ]; then
      # It is kept with the state, so that an NSO's authgroup still fits after a restart.
      file="$VTS_SIM_STATE/password"
      if [ ! -s "$file" ]; then
        (umask 077 && mkdir -p "$VTS_SIM_STATE" && od -An -N12 -tx1 /dev/urandom | tr -d ' \n' > "$file")
      fi
      VTS_SIM_PASSWORD=$(cat "$file")
      export VTS_SIM_PASSWORD
      echo "No VTS_SIM_PASSWORD was given, so the password is $VTS_SIM_PASSWORD" >&2
    fi
    ;;
esac

export VTS_SIM_HOST="${VTS_SIM_HOST:-0.0.0.0}"
exec vts-sim serve "$@"
