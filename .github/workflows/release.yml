# A tag such as v0.1.0 publishes the archives and the Debian package as a release, and the site to GitHub Pages.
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
          # The oldest Ubuntu on offer, so that the program runs with older C libraries.
          - { os: ubuntu-22.04, system: linux, program: fractree }
          - { os: macos-latest, system: macos, program: fractree }
          - { os: windows-latest, system: windows, program: fractree.exe, flags: -C target-feature=+crt-static }
    runs-on: ${{ matrix.os }}
    env:
      RUSTFLAGS: ${{ matrix.flags }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && cargo build --release --locked
      - run: scripts/package ${{ matrix.system }} target/release/${{ matrix.program }}
      - run: scripts/package-deb target/release/fractree
        if: matrix.system == 'linux'
      - uses: actions/upload-artifact@v4
        with:
          name: program-${{ matrix.system }}
          path: target/fractree[-_]*
          if-no-files-found: error

  site:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && scripts/web --build
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/web

  publish:
    needs: [programs, site]
    runs-on: ubuntu-latest
    environment: github-pages
    permissions:
      contents: write
      pages: write
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: program-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes fractree*
        env:
          GH_TOKEN: ${{ github.token }}
      - uses: actions/deploy-pages@v4
