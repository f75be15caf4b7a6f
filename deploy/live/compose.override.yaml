# Turns the project that `treesolve compose` writes for the sensors example into a live service.

x-simulated: &simulated
  image: ${TREESOLVE_METERS_IMAGE}
  read_only: true
  cap_drop: [ALL]
  networks: [tree]

x-feed: &feed
  TREESOLVE_NODE_MQTT: mqtt://broker:1883
  TREESOLVE_NODE_MAX_AGE: "5"

services:
  broker: *simulated
  meters: {<<: *simulated, command: [meters]}

  pump: {environment: {<<: *feed, TREESOLVE_NODE_MQTT_TOPIC: plant/pump/+}}
  north: {environment: {<<: *feed, TREESOLVE_NODE_MQTT_TOPIC: plant/north/+}}
  south: {environment: {<<: *feed, TREESOLVE_NODE_MQTT_TOPIC: plant/south/+}}

  coordinator:
    command: >
      treesolve serve /data/network.yaml --listen 0.0.0.0:7400 --tls /tls --settle 0.3
      --mqtt mqtt://broker:1883 --http 0.0.0.0:8080 --http-public
    networks: [tree, default]
    ports: ["127.0.0.1:${TREESOLVE_PAGE_PORT-8080}:8080"]
