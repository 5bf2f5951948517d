# Grafana fills in the variable from its environment.
apiVersion: 1
providers:
  - name: tiernet
    type: file
    options:
      path: $TIERNET_DASHBOARDS
