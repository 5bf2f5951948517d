# No version key, and every default: LRU over two tiers.
topology: {builtin: abilene, link: {delay: 5ms}}
catalog: {objects: 200}
workload:
  - {popularity: {zipf: 0.8}, rate: 10/s, duration: 10s}
routers:
  tiers:
    - {capacity: 5 objects}
    - {medium: file, capacity: 10%}
