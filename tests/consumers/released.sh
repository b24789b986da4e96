#!/bin/bash
# released.sh LIBRARY LIST
# The library still exports every symbol in the list, so programs that are already linked keep working.
set -euo pipefail
export LC_ALL=C
missing=$(comm -23 <(sort "$2") <(nm --dynamic --defined-only --format=posix "$1" | cut -d' ' -f1 | sort))
[[ -s $2 && -z $missing ]] || { echo "$1 no longer exports: $missing" && exit 1; }
