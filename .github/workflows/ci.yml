name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  debian:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    container:
      image: debian:12
      # Tests kill runs, whose orphans must be reaped; MPI shares memory; and the tests of a full
      # disk and of a memory limit need a mount namespace.
      options: --init --shm-size=1g --cap-add SYS_ADMIN --security-opt apparmor=unconfined
    steps:
      # Without git the checkout is a bare archive, and tools/lint would find no files.
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
