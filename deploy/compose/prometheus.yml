global:
  scrape_interval: 1s
scrape_configs:
  - job_name: tiernet
    static_configs:
      - labels: {run: compose}
        targets: ["n0-edge:6365", "n1-core:6365", "n2-origin:6365"]
