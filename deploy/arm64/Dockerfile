# Cross-builds the node's package for arm64. deploy/arm64/build runs this.
ARG BASE=debian:12-slim

FROM ${BASE}
WORKDIR /treesolve
COPY scripts/lib/*.sh scripts/lib/
COPY deploy/lib deploy/lib
COPY deploy/arm64/install-libraries deploy/arm64/
RUN deploy/arm64/install-libraries
COPY . .
ARG TREESOLVE_JOBS
RUN bash -c 'source deploy/lib/setup.sh \
 && configure --toolchain cmake/arm64.cmake -DTREESOLVE_TESTS=OFF && compile treesolve-node' \
 && rm -rf build/packages \
 && cpack --config build/CPackConfig.cmake -D CPACK_COMPONENTS_ALL=node
