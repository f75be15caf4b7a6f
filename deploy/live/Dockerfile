# The broker and the simulated meters of the live example.
ARG BASE=treesolve
FROM ${BASE}
USER root
RUN apt-get -q update \
 && DEBIAN_FRONTEND=noninteractive apt-get -q install -y --no-install-recommends \
      mosquitto mosquitto-clients \
 && apt-get clean \
 && rm -r /var/lib/apt/lists/* \
 && printf 'listener 1883\nallow_anonymous true\n' >/etc/mosquitto/mosquitto.conf
COPY meters /usr/local/bin/
USER 65532:65532
HEALTHCHECK NONE
CMD ["mosquitto", "-c", "/etc/mosquitto/mosquitto.conf"]
