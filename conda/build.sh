#!/usr/bin/env bash
# Run by rattler-build, in a copy of the checkout.
set -euo pipefail

# conda-forge's flags are for the oldest x86-64, and their -O2 and -mtune would slow the solver.
CXXFLAGS=$(sed -E 's/-m(arch|tune)=[^ ]+|-O2//g' <<<"$CXXFLAGS")
cpu=(-DSLIPLINE_ARCH=)
if [[ $(uname -m) == x86_64 ]]; then
  cpu=(-DSLIPLINE_ARCH=x86-64-v3 -DSLIPLINE_FASTER_ARCH=x86-64-v4)
fi

# shellcheck disable=SC2086 # CMAKE_ARGS is a list of words
cmake -S . -B build -G Ninja $CMAKE_ARGS "${cpu[@]}" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_INSTALL_PREFIX="$PREFIX" -DPython3_EXECUTABLE="$PYTHON" -DSLIPLINE_CATALYST=OFF
cmake --build build --parallel "$CPU_COUNT"
cmake --install build
echo "$PREFIX/share/slipline/python" >"$SP_DIR/slipline.pth"
