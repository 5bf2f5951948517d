# A network whose routers, between them, publish every kind of metric.
version: 1
topology: {links: [[a, b]], link: {rate: 10Mbit/s}}
catalog: {objects: 10}
workload:
  - {popularity: uniform, rate: 10/s, duration: 1s}
routers:
  tiers:
    - {name: dram, capacity: 2 objects}
    - {name: ssd, medium: file, capacity: 1MiB}
