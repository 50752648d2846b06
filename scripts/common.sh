# Sourced by the other scripts. It moves to the project's root and defines how things get installed.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
target="${CARGO_TARGET_DIR:-$PWD/target}"
fractree="$target/release/fractree"

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the given Debian packages that are missing, and says so first.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian, so nothing is installed. Have the like of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        [[ "$(dpkg-query -W -f '${Status}' "$package" 2>/dev/null)" == *"ok installed"* ]] || missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        echo "Installing with apt-get: ${missing[*]}" >&2
        as_root apt-get update -qq >&2
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
    fi
}

need_rust() {
    command -v cc >/dev/null || need_packages build-essential
    if ! command -v cargo >/dev/null; then
        need_packages curl ca-certificates
        echo "Installing Rust with rustup, into ~/.cargo" >&2
        curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
    fi
}

# Mesa has drivers for most graphics cards, and a software one for machines with none.
need_adapter() {
    if [ "$(uname)" = Linux ]; then
        need_packages libvulkan1
        compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null || need_packages mesa-vulkan-drivers
    fi
}

# A Python with the given packages, in $venv.
need_python() {
    venv="$target/venv"
    if [ ! -x "$venv/bin/pip" ]; then
        need_packages python3-venv
        python3 -m venv "$venv"
    fi
    "$venv/bin/pip" install -q "$@" >&2
}

# The packages of tests/node.
need_node() {
    command -v npm >/dev/null || need_packages npm
    (cd tests/node && npm install --silent --no-audit --no-fund --no-package-lock >&2)
}

# benches/ez-tree with its packages, in $site.
need_ez_tree() {
    site="$target/ez-tree"
    command -v npm >/dev/null || need_packages npm
    mkdir -p "$site"
    cp benches/ez-tree/* "$site"
    (cd "$site" && npm install --silent --no-audit --no-fund >&2)
}

# Chooses a cargo for a target, as the array $cross, and what to add to its commands, as $for_target. It is rustup's if
# that has the target or can fetch it. Otherwise it is Debian's, which builds the standard library too.
need_target() {
    need_rust
    cross=(cargo)
    for_target=(--locked --target "$1")
    if [ -d "$(rustc --print target-libdir --target "$1")" ] || rustup target add "$1" >/dev/null 2>&1; then
        return
    fi
    echo "rustup cannot add $1, so Debian's Rust builds for it." >&2
    need_packages rustc-web cargo-web rust-web-src lld-22
    cross=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 "PATH=/usr/bin:$PATH"
        CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 /usr/bin/cargo)
    for_target+=(-Zbuild-std=std,panic_abort,panic_unwind)
}

build_release() {
    need_rust
    need_adapter
    cargo build --release --locked
}

X11_LIBRARIES=(libxkbcommon-x11-0 libx11-xcb1 libxcursor1 libxi6 libxrandr2)
