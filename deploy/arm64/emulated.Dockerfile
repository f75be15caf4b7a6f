# The usual image, with the arm64 node under qemu-user in place of its programs.
ARG IMAGE
FROM ${IMAGE}
USER root
COPY *.deb /tmp/
RUN dpkg --remove treesolve treesolve-node \
 && dpkg --add-architecture arm64 \
 && apt-get -q update \
 && DEBIAN_FRONTEND=noninteractive apt-get -q install -y --no-install-recommends qemu-user /tmp/*.deb \
 && printf '#!/bin/sh\nexec qemu-aarch64 /usr/bin/treesolve-node "$@"\n' >/usr/local/bin/treesolve-node \
 && chmod +x /usr/local/bin/treesolve-node
USER 65532:65532
