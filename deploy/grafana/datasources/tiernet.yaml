# Grafana fills in the variables from its environment.
apiVersion: 1
datasources:
  - name: tiernet
    uid: tiernet
    type: prometheus
    access: proxy
    url: $TIERNET_PROMETHEUS_URL
    isDefault: true
    jsonData:
      timeInterval: $TIERNET_SCRAPE_INTERVAL
