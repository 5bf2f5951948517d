# Objects of many chunks on links rated in bits, with no time-out.
version: 1
topology:
  generate: {name: tree, depth: 2, fanout: 2}
  roles: {origin: root, consumer: leaves}
  link: {rate: 50Mbit/s, delay: 4ms}
catalog: {objects: 100, size: {lognormal: 60kB, sigma: 1, max: 1MB}}
workload:
  - {name: open, popularity: {zipf: 0.9}, rate: 10/s, duration: 10s}
  - {name: narrow, popularity: uniform, concurrency: 2, think_time: 100ms, requests: 100, window: 4}
routers:
  cache: sieve
  placement: lcd
  tiers:
    - {name: dram, capacity: 500kB}
    - {name: ssd, medium: file, capacity: 2MB, read_rate: 100MB/s, write_rate: 50MB/s}
