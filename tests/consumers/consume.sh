#!/bin/bash
# consume.sh ROUTE SOURCE_DIR BUILD_DIR PACKAGE [CMAKE_OPTION...]
# Builds and runs a C and a Fortran client in a temporary directory, as a user who takes that route would.
# CC, CXX and FC name the compilers.
set -euo pipefail
route=$1 source_dir=$2 build_dir=$3 package=$4
options=("${@:5}")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -R "$source_dir/tests/consumers/project" project

fail() {
  echo "$route: $*" >&2
  exit 1
}

# Reference XERBLA stops with status 0, so the last line decides.
run_clients() {
  for client in c_client fortran_client; do
    [[ $("$1/$client") == "client passed" ]] || fail "$client failed"
  done
}

install_and_move() {
  cmake --install "$1" --prefix "$work/first"
  mv first moved
  ! grep -rIlF -e "$source_dir/" -e "$1/" -e "$work" --include='*.cmake' --include='*.pc' moved ||
    fail "the package names a directory of the build"
}

through_find_package() {
  cmake -S project -B found "${options[@]}" -DCMAKE_PREFIX_PATH="$1" -DBSDA_PACKAGE="$package"
  grep -q "^${package}_DIR:PATH=$1/" found/CMakeCache.txt || fail "another installation was found"
  cmake --build found
  run_clients found
  if compgen -G "$1/lib*/libbsda_mpi*" >/dev/null; then found/mpi_client; fi
}

through_pkg_config() {
  local -x PKG_CONFIG_PATH
  PKG_CONFIG_PATH=$(find "$1" -name pkgconfig)
  cp -R project linked
  # The Makefile of the switching guide.
  sed "s/ bsda)/ $package)/g" "$build_dir/tests/consumers/guide/Makefile" >linked/Makefile
  make -C linked c_client fortran_client
  run_clients linked

  # Users of another Fortran compiler build the module from its source, and leave out our build of it.
  local libraries
  read -ra libraries <<<"$(pkg-config --libs "$package" | sed "s/-l${package}_fortran//")"
  "$FC" "$1/include/$package/bsda.f90" project/client.f90 -o linked/fortran_client "${libraries[@]}" \
    -Wl,-rpath,"$(pkg-config --variable=libdir "$package")"
  run_clients linked
}

# Every program of the build is installed, and finds its libraries. One matrix type shows that.
run_programs() {
  if [[ -e $build_dir/bin/bsda ]]; then "$1/bin/bsda" --version; fi
  if [[ -e $build_dir/bin/bsda_test ]]; then
    sed 's/ all$/ 1/' "$1/share/$package/bsda.in" | "$1/bin/bsda_test"
  fi
}

through_deb() {
  cpack --config "$build_dir/CPackConfig.cmake" -B "$work/deb"
  local depends
  depends=$(dpkg-deb --field deb/*.deb Depends)
  echo "Depends: $depends"
  [[ $depends == *libc6* && $depends =~ blas|lapack|mkl ]] || fail "dependencies are missing"
  dpkg-deb --extract deb/*.deb root
  run_programs "$work/root/usr"
  through_find_package "$work/root/usr"
  through_pkg_config "$work/root/usr"
}

through_fetch_content() {
  mkdir repository
  cp -R "$source_dir"/{CMakeLists.txt,cmake,fortran,include,src,tests} repository
  unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
  git -C repository init --quiet --initial-branch=main
  git -C repository add .
  GIT_CONFIG_GLOBAL=/dev/null git -C repository -c user.name=test -c user.email= commit --quiet -m snapshot

  # The build type None compiles fastest, and more so as one file.
  cmake -S project -B fetched "${options[@]}" -DCMAKE_BUILD_TYPE=None -DCMAKE_UNITY_BUILD=ON -DBSDA_MPI=OFF \
    -DBSDA_URL="file://$work/repository"
  cmake --build fetched
  run_clients fetched
  [[ $(ctest --test-dir fetched -N) == *"Total Tests: 0" ]] || fail "tests were added to the parent project"
  [[ -z $(find fetched/_deps/bsda-build -name '*test*' -type f -perm -u+x) ]] || fail "tests were built"

  # The same objects make a static library, so its routes cost no second compilation.
  cmake fetched -DBSDA_SHARED=OFF -DBSDA_INSTALL=ON
  cmake --build fetched
  run_clients fetched
  install_and_move "$work/fetched"
  [[ -z $(find moved -name '*.so*') ]] || fail "the static build installed a shared library"
  through_find_package "$work/moved"
  through_pkg_config "$work/moved"
}

case $route in
  find_package | pkg_config)
    install_and_move "$build_dir"
    "through_$route" "$work/moved"
    [[ $route == pkg_config ]] || run_programs "$work/moved"
    ;;
  deb | fetch_content) "through_$route" ;;
  *) fail "unknown route" ;;
esac
