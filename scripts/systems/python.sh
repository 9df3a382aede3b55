# shellcheck shell=bash
# Runs the tests in this folder that are written in Python. Source this from the project's root, after packages.sh.

# They need no library, and read pictures through ffmpeg.
run_python() {
    local script=$1
    shift
    need_packages python3 ffmpeg
    PYTHONPATH=scripts python3 -B -u "scripts/systems/$script" "$@"
}

# Sets FLAMEREEL_NATIVE, the program whose pictures the others are held to, unless it is set already.
use_native_program() {
    [ -z "${FLAMEREEL_NATIVE:-}" ] || return 0
    cargo build --release --locked --no-default-features
    FLAMEREEL_NATIVE="${CARGO_TARGET_DIR:-$PWD/target}/release/flamereel"
}
