# For the three routers of compose.yaml.
version: 2
topology:
  links: [[edge, core], [core, origin]]
  link: {rate: 100Mbit/s, delay: 5ms}
catalog: {objects: 2000, size: 64KiB}
workload:
  - {popularity: {zipf: 0.8}, rate: 30/s, duration: 120s}
routers:
  cache: vip
  tiers:
    - {name: dram, medium: memory, capacity: 2MiB}
    - {name: ssd, medium: file, capacity: 16MiB}
