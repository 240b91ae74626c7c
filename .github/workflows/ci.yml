name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  everything:
    name: Every check (Debian)
    runs-on: ubuntu-24.04
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - name: Prepare the container
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          rustup component add clippy rustfmt
          apt-get update -qq && apt-get install -qq python3-venv python3-dev
      - uses: actions/cache@v5
        with:
          path: ~/.cache/axon/target
          key: target-${{ hashFiles('Cargo.lock') }}
      - run: bash .ci/run

  # The core's own tests, on the vector paths and systems that Debian x64 cannot show.
  core:
    name: Rust tests (${{ matrix.runner }})
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04-arm, macos-15, windows-2022]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: cargo test --release --workspace --locked
