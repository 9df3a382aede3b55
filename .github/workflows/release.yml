# Builds the archives for a tag such as v0.2.0, or when started by hand. They are kept as the run's artifacts.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    name: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # The program needs at most the glibc of the system that builds it, so this is the oldest on offer.
          - { system: linux, runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { system: windows, runner: ubuntu-24.04, target: x86_64-pc-windows-gnu }
          - { system: macos, runner: macos-15, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      SYSTEM: ${{ matrix.system }}
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET"
          rustup default stable
      - name: Make the archive
        run: scripts/package "$SYSTEM"
      - name: Check that the app renders
        if: matrix.system == 'macos'
        run: cd target/dist/flamereel-*/ && flamereel.app/Contents/MacOS/flamereel doctor
      - uses: actions/upload-artifact@v4
        with:
          name: flamereel-${{ matrix.system }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error
