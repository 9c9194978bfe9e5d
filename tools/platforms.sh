#!/usr/bin/env bash
# Tries the package on a current R, and its core with other compilers and systems. Runs
# every part that is asked for, even after one fails. Needs Debian or Ubuntu on x86-64, and
# micromamba. It installs the rest.
#
# Usage: tools/platforms.sh [--pattern=REGEX] [--ignore-vignettes] [part ...]
#
#   tests     The tests on conda-forge's R, or those in files that match the pattern
#   check     R CMD check on that R. A warning from the compiler fails it too
#   clang     The core by Clang with libc++, as on macOS
#   arm       The core for 64-bit ARM, run under qemu-user
#   windows   The core by mingw-w64, run under Wine
#
# The default is every part. R and the builds are kept in LCAR_PLATFORMS, or else in the
# user's cache directory. Remove that directory to get the newest R and packages.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD

cache=${LCAR_PLATFORMS:-${XDG_CACHE_HOME:-$HOME/.cache}/lcar-platforms}
mkdir -p "$cache"
cache=$(realpath "$cache")
builds=$cache/builds-$(cksum <<<"$root" | cut -d ' ' -f 1) # Each checkout has its own.
mkdir -p "$builds"
export MAKEFLAGS="${MAKEFLAGS:--j$(nproc)}" LC_ALL=C.UTF-8
export CCACHE_DIR=$cache/ccache CCACHE_NOHASHDIR=true

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
((EUID == 0)) || apt=(sudo "${apt[@]}")

install_from_apt() {
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>&1) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}"
}

# Runs a command in R's environment. Unless that is activated, sf cannot find PROJ.
# Activation also has PROJ download its grids, and a failed download empties the shapes.
with_r() {
  env -u R_LIBS -u R_LIBS_SITE -u R_LIBS_USER micromamba run -p "$cache/r" \
    env PROJ_NETWORK=OFF "$@"
}

# conda-forge's names for the packages in DESCRIPTION, and for collapse, which
# marginaleffects needs for posterior draws. Left out are the packages that are part of R,
# and dlnm, which conda-forge has built only for an older R.
conda_packages() {
  awk '/^[^ ]/ { listing = /^(Imports|LinkingTo|Suggests|Enhances):/; next }
       listing { sub(/,/, ""); print "r-" tolower($1) }' DESCRIPTION |
    grep -vxE 'r-(grdevices|graphics|grid|methods|parallel|splines|stats|tools|utils|dlnm)' |
    sort -u
  echo r-collapse
}

install_r() {
  local packages
  mapfile -t packages < <(conda_packages)
  packages+=('r-base>=4.5')
  if [[ ! -f $cache/r/packages || $(<"$cache/r/packages") != "${packages[*]}" ]]; then
    rm -rf "$cache/r" "$cache"/builds-*/*
    micromamba create -y -q -p "$cache/r" --override-channels -c conda-forge "${packages[@]}"
    echo "${packages[*]}" >"$cache/r/packages"
  fi
  with_r Rscript -e 'source("tools/setup.R")' -e 'install_needs(read_needs("Enhances"))' \
    -e 'writeLines(R.version.string)'
}

# The compiler warns of what it does on CRAN. The tests and the check install the package
# from different directories, and ccache makes that one compilation.
set_r_compiler() {
  export R_MAKEVARS_USER=$builds/Makevars
  cp tools/Makevars "$R_MAKEVARS_USER"
  printf '%s\n' 'CXX17FLAGS += -Wall -pedantic' 'CXX17 := ccache $(CXX17)' >>"$R_MAKEVARS_USER"
}

# A test is skipped if its package does not load, so each of those is loaded first.
part_tests() {
  set_r_compiler
  with_r Rscript -e 'source("tools/setup.R")' \
    -e 'needs <- names(read_needs(c("Suggests", "Enhances")))' \
    -e 'invisible(lapply(c(needs, "collapse"), loadNamespace))'
  LCAR_BUILDS=$builds with_r Rscript tools/test.R "${pattern[@]}"
}

part_check() {
  install_from_apt qpdf
  set_r_compiler
  with_r bash tools/check.sh "${check_options[@]}" 2>&1 | tee "$builds/check.log"
  if grep ': warning: ' "$builds/check.log"; then
    echo "The compiler gave warnings." >&2
    return 1
  fi
}

# Builds the driver, with the headers of the current R's packages. After the name of the
# build come settings for make.
build_driver() {
  local directory=$builds/$1
  local libraries=("$cache"/r/lib/R/library/{RcppEigen,BH,dqrng}/include)
  mkdir -p "$directory"
  make -s -k -C "$directory" -f "$root/tools/driver/Makefile" ROOT="$root" \
    LIBRARIES="${libraries[*]}" "${@:2}"
}

# Runs a build of the driver, and compares its posteriors with the native build's. After
# the name of the build comes any program that it is to run under.
compare_driver() {
  timeout 1200 "${@:2}" "$builds/$1/driver.exe" >"$builds/$1/posteriors"
  build_driver native CXX=g++
  timeout 1200 "$builds/native/driver.exe" >"$builds/native/posteriors"
  awk -f tools/driver/compare.awk "$builds/native/posteriors" "$builds/$1/posteriors"
}

# The newest libc++ on offer is used, since each version's headers include fewer others.
part_clang() {
  local version
  [[ -n $(apt-cache pkgnames libc++-dev) ]] || "${apt[@]}" update
  version=$(apt-cache pkgnames libc++- | sed -nE 's/^libc\+\+-([0-9]+)-dev$/\1/p' |
    sort -n | tail -n 1)
  install_from_apt "clang-$version" "libc++-$version-dev" "libc++abi-$version-dev"
  build_driver clang CXX="clang++-$version -stdlib=libc++"
  compare_driver clang
}

part_arm() {
  install_from_apt g++-aarch64-linux-gnu qemu-user
  build_driver arm CXX=aarch64-linux-gnu-g++ LDFLAGS=-static
  compare_driver arm qemu-aarch64
}

part_windows() {
  install_from_apt g++-mingw-w64-x86-64-posix wine wine64
  build_driver windows CXX=x86_64-w64-mingw32-g++-posix LDFLAGS=-static
  # The overrides stop Wine from offering to fetch .NET and a browser.
  export WINEPREFIX=$cache/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
  trap 'wineserver --wait' EXIT
  compare_driver windows wine
}

parts=() pattern=() check_options=(--no-vignettes) # Building the package runs them.
for argument in "$@"; do
  case $argument in
    tests | check | clang | arm | windows) parts+=("$argument") ;;
    --pattern=*) pattern=("${argument#*=}") ;;
    --ignore-vignettes) check_options=("$argument") ;;
    *) echo "Unknown argument: $argument. The top of $0 gives the usage." >&2 && exit 2 ;;
  esac
done
((${#parts[@]} > 0)) || parts=(tests check clang arm windows)

if ! command -v micromamba >/dev/null; then
  echo "Install micromamba first. It fetches R from conda-forge." >&2
  exit 2
fi
install_from_apt g++ make ccache
install_r

failed=()
for part in "${parts[@]}"; do
  start=$SECONDS
  printf '\n== %s\n' "$part"
  # As the condition of an `if`, a part would go on after one of its commands had failed.
  set +e
  (set -e && "part_$part")
  status=$?
  set -e
  ((status == 0)) || failed+=("$part")
  printf '== %s took %d s\n' "$part" $((SECONDS - start))
done

if ((${#failed[@]} > 0)); then
  echo "Failed: ${failed[*]}"
  exit 1
fi
echo "Passed: ${parts[*]}"
