version: 1
topology:
  links: [[a, b], [b, d], [a, c], [c, d]]
  link: {rate: 10Mbit/s, delay: 5ms}
catalog: {objects: 100, size: 4KiB, origins: {at: d}}
workload:
  - {popularity: {zipf: 0.8}, at: a, rate: 40/s, duration: 20s, timeout: 500ms, window: 8}
routers:
  cache: lru
  tiers:
    - {name: dram, capacity: 5 objects}
    - {name: ssd, medium: file, capacity: 20 objects}
faults:
  - {at: 3s, router: b, action: kill}
  - {at: 6s, router: b, action: restart}
  - {at: 8s, link: [a, c], action: fail, convergence: 1s}
  - {at: 11s, link: [a, c], action: heal}
  - {at: 13s, router: a, tier: ssd, action: slow, rate: 1MB/s}
  - {at: 15s, router: a, tier: ssd, action: fail}
  - {at: 17s, router: a, tier: ssd, action: heal}
