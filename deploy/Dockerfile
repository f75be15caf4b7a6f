# Both programs on Debian 12. From the top of the clone:
#   docker build -f deploy/Dockerfile -t treesolve .
ARG BASE=debian:12-slim
# `source` compiles here. `prebuilt` takes what deploy/build-packages left in build/packages.
ARG PACKAGES=source
ARG TREESOLVE_JOBS

# The classic builder runs every stage, used or not, so the work of these two is ONBUILD.
FROM ${BASE} AS source
WORKDIR /treesolve
ONBUILD COPY scripts/lib/*.sh scripts/lib/
ONBUILD COPY deploy/lib deploy/lib
ONBUILD RUN bash -c 'source deploy/lib/setup.sh \
 && install_missing "${build_packages[@]}" "${packaging_packages[@]}"'
ONBUILD COPY . .
ONBUILD ARG TREESOLVE_JOBS
ONBUILD RUN deploy/build-packages

FROM ${BASE} AS prebuilt
ONBUILD COPY build/packages /treesolve/build/packages

FROM ${PACKAGES} AS packages

FROM ${BASE}
COPY --from=packages /treesolve/build/packages/treesolve_*.deb \
  /treesolve/build/packages/treesolve-node_*.deb /tmp/
# A new volume takes the mode of /var/lib/treesolve, and a container may run as any user.
RUN useradd --uid 65532 -K UID_MAX=65532 --no-log-init --home-dir /nonexistent \
      --shell /usr/sbin/nologin treesolve \
 && install -d -m 1777 /var/lib/treesolve \
 && apt-get -q update \
 && DEBIAN_FRONTEND=noninteractive apt-get -q install -y --no-install-recommends /tmp/*.deb \
 && apt-get clean \
 && rm -r /tmp/*.deb /var/lib/apt/lists/*

USER 65532:65532
ENV TREESOLVE_NODE_LISTEN=0.0.0.0:7400
EXPOSE 7400
HEALTHCHECK --interval=5s --timeout=10s --start-period=60s CMD ["treesolve-node", "--health"]
CMD ["treesolve-node"]
