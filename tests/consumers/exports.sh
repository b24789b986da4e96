#!/bin/bash
# exports.sh LIBRARY SOURCE_DIR
# The library exports the functions of bsda.h and their Fortran-callable twins, and nothing else. The manual
# names each routine and function, and the library needs no MPI.
set -euo pipefail
library=$1 source_dir=$2

c_names=$("$CC" -E -P "$source_dir/include/bsda.h" | tr '\n' ' ' |
  grep -oE 'visibility\("default"\)\)\)[^(]*' | grep -oE '[a-z0-9_]+$')
routines=$(sed -nE 's/^bsda_([sdcz]bs[a-z]+)$/\1/p' <<<"$c_names")

diff <(sort <<<"$c_names"$'\n'"${routines//$'\n'/_$'\n'}_") \
  <(nm --dynamic --defined-only --format=posix "$library" | cut -d' ' -f1 | sort)

for routine in $routines; do
  grep -rqiwE "x${routine:1}|$routine" "$source_dir/docs" || {
    echo "docs/ does not describe $routine"
    exit 1
  }
done

while read -r function; do
  grep -rqw "$function" "$source_dir/docs" || {
    echo "docs/ does not describe $function"
    exit 1
  }
done < <(grep -vE '^bsda_[sdcz]bs' <<<"$c_names")

if ldd "$library" | awk '{ print $1 }' | grep -E 'mpi|scalapack|blacs|elpa'; then
  echo "the library depends on MPI"
  exit 1
fi
