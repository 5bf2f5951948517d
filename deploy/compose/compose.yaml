# Three routers, Prometheus and Grafana. In this folder:
#
#   docker compose up --detach
#   tiernet run scenario.yaml --backend docker --attach compose.yaml
#
# Grafana is then at http://127.0.0.1:3000. A router's service is called n, its number in the
# topology, a hyphen and its name.
version: "3.8"

x-router: &router
  image: ${TIERNET_IMAGE:-tiernet-node}
  build: {context: ../.., dockerfile: docker/Dockerfile}
  command:
    - --data=0.0.0.0:6363
    - --control=0.0.0.0:6364
    - --metrics=0.0.0.0:6365
    - --credentials=/credentials/run
    - --create-credentials
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges]
  ports: ["127.0.0.1::6364", "127.0.0.1::6365"]
  healthcheck:
    test: [CMD, tiernet-node, --health, --credentials=/credentials/run]
    interval: 10s

services:
  n0-edge:
    <<: *router
    volumes: ["credentials:/credentials", "edge-ssd:/cache/0"]
  n1-core:
    <<: *router
    volumes: ["credentials:/credentials", "core-ssd:/cache/0"]
  n2-origin:
    <<: *router
    volumes: ["credentials:/credentials", "origin-ssd:/cache/0"]

  prometheus:
    image: ${TIERNET_PROMETHEUS_IMAGE:-prom/prometheus:v2.53.3}
    command: [--config.file=/etc/prometheus/prometheus.yml, --storage.tsdb.path=/prometheus/data]
    volumes: ["./prometheus.yml:/etc/prometheus/prometheus.yml:ro", "metrics:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: ${TIERNET_GRAFANA_IMAGE:-grafana/grafana:11.3.1}
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /dashboards/overview.json
      TIERNET_DASHBOARDS: /dashboards
      TIERNET_PROMETHEUS_URL: http://prometheus:9090
      TIERNET_SCRAPE_INTERVAL: 1s
    volumes: ["../grafana:/etc/grafana/provisioning:ro", "../../dashboards:/dashboards:ro"]
    ports: ["127.0.0.1:3000:3000"]

volumes:
  credentials:
  edge-ssd:
  core-ssd:
  origin-ssd:
  metrics:
