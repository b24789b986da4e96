#!/bin/bash
# mixed_mpi.sh SOURCE_DIR MPICH_COMPILER SCALAPACK [ELPA]
# With MPICH chosen, a ScaLAPACK or an ELPA that was built for Open MPI stops the configuration.
set -euo pipefail
source_dir=$1 mpicc=$2 scalapack=$3 elpa=${4:-}
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

# refuses CULPRIT OPTION...
refuses() {
  if cmake -S "$source_dir" -B "$folder" -DBUILD_TESTING=OFF -DBSDA_FORTRAN=OFF -DMPI_C_COMPILER="$mpicc" "${@:2}" \
    >"$folder/log" 2>&1; then
    echo "The mixture was accepted" && return 1
  fi
  tr -s ' \n' ' ' <"$folder/log" | grep -E "the MPI in use is MPICH, but [^ ]*$1[^ ]* was built for Open MPI"
}

refuses scalapack -DSCALAPACK_LIBRARIES="$scalapack"
[[ -z $elpa ]] || refuses elpa -DSCALAPACK_LIBRARIES=-lscalapack-for-mpich
