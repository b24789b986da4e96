#!/bin/bash
# procedures.sh SOURCE [LIST]
# The module's source still has each line of the list: a public name, or a generic's procedure with its arguments.
# The symbol of a procedure does not change with those, but compiled callers depend on them. Without a list,
# it prints one.
set -euo pipefail
export LC_ALL=C

interface() {
  sed -E 's/^ *!.*//' "$1" | sed -E ':more; /& *$/ { N; s/& *\n *//; b more }' | awk '
    /^ *interface [a-z]/ { generic = $2 }
    /^ *module procedure/ { for (i = 3; i <= NF; i++) { sub(/,/, "", $i); generic_of[$i] = generic } }
    /^  (recursive )?subroutine/ {
      sub(/.*subroutine /, "")
      name = substr($0, 1, index($0, "(") - 1)
      if (name in generic_of) print generic_of[name] ": " $0
    }
    /public ::/ {
      count = split(substr($0, index($0, "::") + 3), names, /, */)
      for (i = 1; i <= count; i++) if (names[i] ~ /^bsda_int =/) print "bsda_int"; else print names[i]
    }' | sort -u
}

if (($# == 1)); then
  interface "$1"
  exit
fi
missing=$(comm -23 <(sort "$2") <(interface "$1"))
[[ -s $2 && -z $missing ]] || { echo "$1 no longer has: $missing" && exit 1; }
