# A tag such as v0.1.0 publishes the archives and the Debian package as a release. site.yml then publishes the site.
name: release
on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  programs:
    strategy:
      matrix:
        include:
          # An old Debian, so that the program runs with older C libraries, whichever runners are on offer.
          - { os: ubuntu-latest, container: "rust:1-bookworm", system: linux, program: fractree }
          - { os: macos-latest, system: macos, program: fractree }
          - { os: windows-latest, system: windows, program: fractree.exe, flags: -C target-feature=+crt-static }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    env:
      RUSTFLAGS: ${{ matrix.flags }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default stable && rustup update stable && cargo build --release --locked
      - run: scripts/package ${{ matrix.system }} target/release/${{ matrix.program }}
      - run: scripts/package-deb target/release/fractree
        if: matrix.system == 'linux'
      - uses: actions/upload-artifact@v4
        with:
          name: program-${{ matrix.system }}
          path: target/fractree[-_]*
          if-no-files-found: error

  publish:
    needs: programs
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: program-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes fractree*
        env:
          GH_TOKEN: ${{ github.token }}
