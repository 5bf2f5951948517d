# A CDN of 16 edge caches, 4 regional ones and an origin, with objects of 600 kB on average.
version: 2
detail: objects
topology:
  generate: {name: tree, depth: 2, fanout: 4}
  roles: {origin: root, consumer: leaves}
  link: {delay: 5ms, rate: 100Gbit/s}
catalog: {objects: 100000, size: {lognormal: 200kB, sigma: 1.5}}
workload:
  - {popularity: {zipf: 0.9}, rate: {total: 2000/s}, requests: 100000}
routers:
  cache: lru
  tiers:
    - {name: dram, medium: memory, capacity: 200MB}
    - {name: ssd, medium: file, capacity: 4GB}
