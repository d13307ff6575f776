# Builds every package, and keeps them as the run's artifacts. This file has not been run.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  packages:
    strategy:
      matrix:
        system: [linux, windows]
    runs-on: ubuntu-latest
    # The scripts are tested on Debian 12, whose glibc also decides the Linux wheel's tag.
    container: rust:1.95-bookworm
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - if: matrix.system == 'linux'
        run: |
          scripts/release
          scripts/wheel --linux
          scripts/qgis-plugin
          scripts/check-python dist/*.whl
      - if: matrix.system == 'windows'
        run: |
          scripts/release --windows
          scripts/wheel --windows
          scripts/qgis-plugin --windows
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist/*
          if-no-files-found: error
