name: Release

# A tag publishes. A run started by hand stops after the demo has passed on every platform.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/ci.yml

  build:
    name: Build ${{ matrix.target }}
    strategy:
      matrix:
        include:
          # napi's toolchain links against glibc 2.17, so these load on old distributions too.
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04, flags: --use-napi-cross }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04, flags: --use-napi-cross }
          - { target: x86_64-unknown-linux-musl, runner: ubuntu-24.04, flags: --cross-compile }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-apple-darwin, runner: macos-15 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - uses: mlugg/setup-zig@v2
        if: matrix.flags == '--cross-compile'
        with:
          version: 0.14.1
      - run: rustup default 1.95 && rustup target add ${{ matrix.target }}
      - run: npm run build -- --target ${{ matrix.target }} ${{ matrix.flags }}
      - uses: actions/upload-artifact@v7
        with:
          name: addon-${{ matrix.target }}
          path: ts/native/axon.*.node
          if-no-files-found: error

  pack:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      # npm checks each package's repository against the workflow's. This comes before the
      # download, since a manifest that is newer than the addons would have them built again.
      - name: Name this repository in the manifest
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - uses: actions/download-artifact@v8
        with:
          pattern: addon-*
          merge-multiple: true
          path: ts/native
      - run: npm run release -- --all-platforms
      - uses: actions/upload-artifact@v7
        with:
          name: tarballs
          path: release

  demo:
    name: Demo on ${{ matrix.platform }}
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04 }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm }
          - platform: linux-x64-musl
            runner: ubuntu-24.04
            inside: docker run --rm --volume .:/demo --workdir /demo node:20-alpine
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: win32-x64-msvc, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - uses: actions/download-artifact@v8
        with:
          name: tarballs
      - run: |
          echo '{}' > package.json
          ${{ matrix.inside }} npm install ./axon-quant-[0-9]*.tgz ./axon-quant-${{ matrix.platform }}-*.tgz
          ${{ matrix.inside }} npx axon demo --fail-on-reject

  # Trusted publishing: npm takes this job's identity in place of a token, and adds provenance.
  publish:
    if: github.ref_type == 'tag'
    needs: [test, demo]
    runs-on: ubuntu-24.04
    permissions:
      id-token: write
    steps:
      - uses: actions/setup-node@v6
        with:
          # It needs npm 11.5.1 or later, which Node 22 does not bring.
          node-version: 24
      - uses: actions/download-artifact@v8
        with:
          name: tarballs
      - name: Publish the platforms, then the package that depends on them
        run: |
          for tarball in ./axon-quant-[a-z]*.tgz ./axon-quant-[0-9]*.tgz; do
            package=$(tar -xOzf "$tarball" package/package.json | jq -r '.name + "@" + .version')
            # A version can be published only once, so a second attempt skips what is there.
            if npm view "$package" version 2>/dev/null | grep -q .; then
              echo "$package is published already."
            else
              npm publish "$tarball"
            fi
          done
