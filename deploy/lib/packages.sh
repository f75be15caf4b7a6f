# shellcheck shell=bash disable=SC2034
# The Debian 12 packages that only deployment needs.

packaging_packages=(
  dpkg-dev
  file
)

base_image_packages=(
  debian-archive-keyring
  debootstrap
)

# Besides the build's own libraries, for arm64.
cross_packages=(
  g++-aarch64-linux-gnu
)

# What a kubelet needs around it, for tests/deploy/kubernetes. Docker brings containerd.
kubelet_packages=(
  conntrack
  containernetworking-plugins
  dnsmasq-base
  iproute2
  nftables
)
