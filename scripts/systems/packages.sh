# shellcheck shell=bash
# Installs system packages. The scripts in the folder above source this.

fail() {
    echo "error: $*" >&2
    exit 1
}

# Installs those of the named Debian packages that are missing.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This needs this system's equivalents of Debian's $*." >&2
        return
    fi
    local package missing=() as_root=(env)
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing: ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo env)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# An X server with software OpenGL, and the libraries that any desktop has.
need_desktop() {
    need_packages xvfb xdotool libgl1 libegl1 libglx-mesa0 libgl1-mesa-dri libxcursor1 libxi6 libxkbcommon-x11-0 libx11-xcb1
}
