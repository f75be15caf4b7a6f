# shellcheck shell=bash disable=SC2034
# Every package that the scripts install, by the step that first needs it.

# From Debian 12.
build_packages=(
  ccache
  cmake
  g++
  libabsl-dev
  libboost-dev
  libcli11-dev
  libcpp-httplib-dev
  libeigen3-dev
  libfast-float-dev
  libfmt-dev
  libgrpc++-dev
  libmetis-dev
  libmosquitto-dev
  libprotobuf-dev
  libspdlog-dev
  libspectra-dev
  libssl-dev
  libsuitesparse-dev
  libsystemd-dev
  libtomlplusplus-dev
  libutf8proc-dev
  libyaml-dev
  make
  mold
  ninja-build
  nlohmann-json3-dev
  pkg-config
  prometheus-cpp-dev
  protobuf-compiler
  protobuf-compiler-grpc
  python3-venv # For pip, which Debian allows only in a virtual environment.
  zlib1g-dev
)

test_packages=(
  chromium
  chromium-driver
  git
  iproute2
  libgmock-dev
  libgtest-dev
  libyaml-cpp-dev # For release 0521bd0, which tests/compat builds.
  mosquitto
  nftables
  prometheus
  python3-cryptography
  python3-grpc-tools
  python3-grpcio
  python3-matplotlib
  python3-numpy
  python3-paho-mqtt
  python3-pandas
  python3-pytest
  python3-pytest-xdist
  python3-scipy
  python3-selenium
  python3-yaml
)

paper_packages=(
  python3-numpy
  python3-yaml
)

lint_packages=(
  ca-certificates
  clang-format
  clang-tidy
  git
  python3-venv
  shellcheck
)

sanitizer_packages=(
  clang
  libclang-rt-dev
  llvm
)

# For the benchmarks alone. SuiteSparseQR and CHOLMOD are under the GPL: nothing else may load them.
peer_packages=(
  libcholmod3
  libopenblas0-pthread
  libspqr2
  mosquitto
  openmpi-bin
  python3-cryptography
  python3-numpy
  python3-paho-mqtt
  python3-petsc4py
  python3-petsc4py-real
  python3-scipy
  python3-yaml
  time
)

# From conda-forge, into build-conda/env. Without the lower bounds, its solver may choose a very old
# release of one library for the sake of another.
conda_packages=(
  'eigen>=5'
  'fmt>=12'
  'libgrpc>=1.83'
  'libprotobuf>=7.35'
  'spdlog>=1.17'
)

# From PyPI, into build/venv.
lint_python_packages=(
  mypy==2.5.0
  ruff==0.17.8
)
