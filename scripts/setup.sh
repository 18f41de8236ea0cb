# shellcheck shell=bash
# Installs what is missing, saying so first. Sourced by ./dev.

# ns-3's CMake package names files of all of these.
NS3_PACKAGES=(libns3-dev ns3 libgsl-dev libsqlite3-dev libxml2-dev libpython3-dev)
NS3_WHEEL='ns3==3.44.post0'

say() { printf '==> %s\n' "$*" >&2; }

die() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "this needs root, and there is no sudo. As root, run: $*"
    fi
}

# Installs those of the Debian packages named that are missing.
need_packages() {
    local package missing=()
    if ! command -v apt-get >/dev/null; then
        say "This is not Debian. Going on, in the hope that you have the like of: $*"
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "Installing with apt-get: ${missing[*]}"
    as_root apt-get update -qq || say "Some package lists could not be updated."
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_cargo() {
    local needed found
    command -v cargo >/dev/null || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) || true
    if [[ -z $found ]] || ! printf '%s\n' "$needed" "$found" | sort -C -V; then
        die "bioroute needs Rust $needed or later, and found ${found:-none}. Install it with rustup."
    fi
}

# All that it takes to build. With NS3_PREFIX set, the user's ns-3 stands in for Debian's.
need_toolchain() {
    local packages=(g++ make cmake ninja-build)
    [[ -n ${NS3_PREFIX:-} ]] || packages+=("${NS3_PACKAGES[@]}")
    need_cargo
    need_packages "${packages[@]}"
}

# Unpacks ns-3.44 from its Python wheel, and prints the folder of its CMake package.
need_ns3_wheel() {
    local folder=$PWD/build/ns3-wheel
    if [[ ! -d $folder ]]; then
        python3 -m pip --version &>/dev/null || need_packages python3-pip
        say "Fetching $NS3_WHEEL with pip"
        rm -rf "$folder.part"
        python3 -m pip install --quiet --no-deps --no-compile --only-binary :all: \
            --python-version 3.11 --target "$folder.part" "$NS3_WHEEL" >&2 || return
        mv "$folder.part" "$folder"
    fi
    echo "$folder/ns3/lib64/cmake/ns3"
}

# Unpacks Debian's source package of ns-3 as the folder named. The system's apt is left as it is.
need_ns3_source() {
    local tree=$1 scratch options
    [[ ! -d $tree ]] || return 0
    need_packages dpkg-dev bzip2 patch
    say "Fetching Debian's source package of ns-3"
    scratch=$(mktemp -d)
    mkdir -p "$scratch/sources" "$scratch/lists/partial" "$(dirname "$tree")"
    # shellcheck disable=SC2016 # These are apt's variables.
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' \
        'Origin: Debian' 'Component: main' | sort -u >"$scratch/sources/debian.list"
    options=(-qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$scratch/sources"
        -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch" -o APT::Sandbox::User=root)
    apt-get "${options[@]}" update
    (cd "$scratch" && apt-get "${options[@]}" source ns3 >/dev/null)
    mv "$scratch"/ns3-*/ns-3.*/ "$tree"
    rm -rf "$scratch"
}
