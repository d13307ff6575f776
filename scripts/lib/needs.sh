# shellcheck shell=bash
# Sourced by the other scripts. It moves to the project's root, and installs what they need.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 2

# Cargo's build folder, which also holds whatever the scripts make.
target_dir=${CARGO_TARGET_DIR:-$PWD/target}

fail() {
    echo "error: $*" >&2
    exit 2
}

as_root() {
    if [[ $EUID -eq 0 ]]; then
        "$@"
    elif command -v sudo > /dev/null; then
        sudo "$@"
    else
        fail "there is no sudo here. As root, run: $*"
    fi
}

# need_packages NAME...: installs those Debian packages that are missing.
# On other systems it can only name them.
need_packages() {
    if ! command -v apt-get > /dev/null; then
        echo "Assuming this system has its equivalents of the Debian packages: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2> /dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    echo "Installing with apt-get: ${missing[*]}" >&2
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
}

# What `cargo build` needs: Rust, a C compiler, GDAL and SQLite.
need_build_tools() {
    command -v cargo > /dev/null || fail "Rust is missing. Install it from https://rustup.rs"
    if command -v cc > /dev/null && pkg-config --exists gdal sqlite3 2> /dev/null; then
        return
    fi
    command -v apt-get > /dev/null || fail "install a C compiler, pkg-config, GDAL and SQLite:
  Fedora: sudo dnf install gcc pkgconf gdal-devel sqlite-devel
  Arch:   sudo pacman -S base-devel gdal sqlite
  macOS:  brew install pkgconf gdal"
    need_packages build-essential pkg-config libgdal-dev libsqlite3-dev
}

# need_python NAME...: installs PyPI packages in .venv, and puts it first on the PATH.
need_python() {
    local venv=${SEWER_AUDIT_VENV:-$PWD/.venv} package missing=()
    if [[ ! -x $venv/bin/pip ]]; then
        python3 -c 'import ensurepip' 2> /dev/null || need_packages python3 python3-venv
        python3 -m venv "$venv"
    fi
    PATH=$venv/bin:$PATH
    for package in "$@"; do
        python -c 'import importlib.metadata as m, sys; m.version(sys.argv[1])' \
            "${package%%[=<>~]*}" 2> /dev/null || missing+=("$package")
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    echo "Installing with pip, in $venv: ${missing[*]}" >&2
    python -m pip install --quiet --disable-pip-version-check "${missing[@]}"
}

# built PROFILE [EXAMPLE]: builds the program, or an example, in `debug` or `release`,
# and prints its path.
built() {
    local flags=(--locked)
    [[ $1 == release ]] && flags+=(--release)
    if [[ $# -gt 1 ]]; then
        cargo build "${flags[@]}" --example "$2" >&2 && echo "$target_dir/$1/examples/$2"
    else
        cargo build "${flags[@]}" >&2 && echo "$target_dir/$1/sewer-audit"
    fi
}
