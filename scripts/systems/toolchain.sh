# shellcheck shell=bash
# Chooses a Rust compiler that can build for a target, and runs Cargo with it.
# Source this from the project's root, after packages.sh.

mkdir -p "${CARGO_TARGET_DIR:-target}"
CARGO_TARGET_DIR=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)
export CARGO_TARGET_DIR

has_standard_library() {
    local folder
    folder=$(rustc --print target-libdir --target "$1" 2>/dev/null) && compgen -G "$folder/libstd-*.rlib" >/dev/null
}

# Sets `target`, `cargo`, `rustc` and `rustflags`. The compiler on the path is used if it has the target's standard
# library, as it does after `rustup target add`. Otherwise Debian's is, with a library built from Debian's source.
use_target() {
    target=$1
    case $target in
        x86_64-pc-windows-gnu) need_packages g++-mingw-w64-x86-64-posix ;;
        aarch64-unknown-linux-gnu) [ "$(uname -m)" = aarch64 ] || need_packages g++-aarch64-linux-gnu ;;
    esac
    if has_standard_library "$target"; then
        cargo=cargo
        rustc=rustc
        rustflags=()
        return
    fi
    apt-cache show rust-web-src >/dev/null 2>&1 || fail "no standard library for $target: run \`rustup target add $target\`"
    need_packages rustc-web cargo-web rust-web-src
    cargo=/usr/bin/cargo
    rustc=/usr/bin/rustc
    local sysroot
    sysroot="$CARGO_TARGET_DIR/sysroot-$($rustc --version | cut -d ' ' -f 2)"
    [ -d "$sysroot/lib/rustlib/$target" ] || build_standard_library "$sysroot"
    rustflags=(--sysroot "$sysroot")
}

# Builds it once, optimised, so that every profile shares it and the project itself needs no unstable flag.
build_standard_library() {
    local sysroot=$1 source=/usr/lib/rustlib/src/rust/library
    local empty="$sysroot/empty" staged="$sysroot/staged/$target"
    mkdir -p "$empty" "$staged/lib" "$sysroot/lib/rustlib"
    printf '[package]\nname = "empty"\nedition = "2024"\n[lib]\npath = "lib.rs"\n[workspace]\n' >"$empty/Cargo.toml"
    : >"$empty/lib.rs"
    rustflags=(
        -C embed-bitcode=yes
        "--remap-path-prefix=$source=library"
        "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}/registry/src=crates"
    )
    RUSTC_BOOTSTRAP=1 run_cargo build --release --manifest-path "$empty/Cargo.toml" --target-dir "$empty/target" \
        -Z build-std=std,panic_unwind,panic_abort,test
    cp "$empty/target/$target/release/deps/"*.rlib "$staged/lib"
    rm "$staged/lib/"libempty-*
    if [ "$target" = x86_64-pc-windows-gnu ]; then
        local object
        for object in rsbegin rsend; do
            RUSTC_BOOTSTRAP=1 $rustc --target "$target" -O --emit obj -o "$staged/lib/$object.o" "$source/rtstartup/$object.rs"
        done
    fi
    mv "$staged" "$sysroot/lib/rustlib"
}

# Cargo judges sources by their times, so in a target folder that checkouts share it would take one's build for another's.
# The argument is the profile's folder: `debug` or `release`.
forget_other_checkouts() {
    local stamp="$CARGO_TARGET_DIR/$1/.checkout"
    if [ -f "$stamp" ] && [ "$(cat "$stamp")" != "$PWD" ]; then
        rm -rf "$CARGO_TARGET_DIR/$1"/.fingerprint/flamereel-* "$CARGO_TARGET_DIR"/*/"$1"/.fingerprint/flamereel-*
    fi
    mkdir -p "$CARGO_TARGET_DIR/$1"
    echo "$PWD" >"$stamp"
}

# Runs a Cargo command for the chosen target. The flags are joined by the unit separator, since paths may have spaces.
run_cargo() {
    local command=$1 flags
    shift
    flags=$(IFS=$'\x1f' && echo "${rustflags[*]:-}")
    RUSTC=$rustc CARGO_ENCODED_RUSTFLAGS=$flags "$cargo" "$command" --target "$target" "$@"
}
