#!/usr/bin/env bash
# Uses the module from outside the checkout: through find_package, pkg-config and add_subdirectory.
# Usage: tests/install.sh BUILD_FOLDER [CMAKE_OPTION...]
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
build=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

delivers() { "$1" | grep 'Received 100 of 100 packets'; }

# Configuring with these options must fail, and say this.
refuses() {
    local expected=$1
    shift
    rm -rf "$scratch/refused"
    if cmake -S "$root" -B "$scratch/refused" "$@" &>"$scratch/log"; then
        echo "CMake accepted $*" >&2
        return 1
    fi
    tr -s ' \n' ' ' <"$scratch/log" | grep -o "$expected"
}

cp -r "$root/tests/consumer" "$scratch/source"
cp "$root/examples/maras-chain.cc" "$scratch/source/script.cc"
# The same script with the protocol of a crate. Its data waits until the first beacons have spread.
sed -e 's/MarasHelper routing;/bioroute::RoutingHelper routing("gradient");/' \
    -e 's/Start(Seconds(1))/Start(Seconds(2))/' "$scratch/source/script.cc" >"$scratch/source/by-name.cc"
cmake --install "$build" --prefix "$scratch/prefix" >/dev/null
cd "$scratch"

cmake -S source -B found -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" >/dev/null
cmake --build found >/dev/null
delivers found/script

pc_folder=$(dirname "$(find "$scratch/prefix" -name ns3-bioroute.pc)")
read -ra flags < <(PKG_CONFIG_PATH=$pc_folder pkg-config --cflags --libs ns3-bioroute)
g++ source/script.cc "${flags[@]}" -o script
delivers ./script

cmake -S source -B nested -G Ninja -DBIOROUTE_SOURCE="$root" "$@" >/dev/null
cmake --build nested >/dev/null
delivers nested/script
nested/by-name | grep 'gradient routing table'
nested/by-name | grep -E 'Received (9[0-9]|100) of 100 packets'
nested/by-name --PrintAttributes=ns3::bioroute::Gradient | grep 'Gradient::BeaconInterval'

refuses 'apt-get install libns3-dev' -DCMAKE_DISABLE_FIND_PACKAGE_ns3=ON
refuses 'Install Rust with rustup' -DBIOROUTE_CARGO=/bin/false
refuses 'cannot read a crate in' -DBIOROUTE_CRATES="$scratch" "$@"
mkdir old
touch old/ns3Config.cmake
echo 'set(PACKAGE_VERSION 3.36)' >old/ns3ConfigVersion.cmake
refuses 'needs ns-3.37 or later, but found ns-3 "3.36"' -Dns3_DIR="$scratch/old"
