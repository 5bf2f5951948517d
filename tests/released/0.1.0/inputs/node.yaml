# A router by itself. Whoever starts it replaces the neighbour's port with one of their own.
version: 1
name: gateway
applications: ["tcp://127.0.0.1:0", "unix://gateway.sock"]
listen: udp://127.0.0.1:0
neighbours:
  - {name: campus, address: "udp://127.0.0.1:6363", mtu: 8800}
routes:
  - {prefix: /campus, via: campus}
cache: {name: lru, recency: insertion}
tiers:
  - {name: ssd, medium: file, capacity: 16MiB, path: tiers, keep: true}
metrics: 127.0.0.1:0
