topology: {generate: {name: line, nodes: 3}}
catalog: {objects: 30, size: {lognormal: 20kB, sigma: 1}, origins: {copies: 2, assign: in-turn}}
workload:
  - popularity: {zipf: 0.6, plateau: 2, one_timers: 30%, ranking: per-node}
    rate: {uniform: [1/s, 5/s]}
    start: 1s
    duration: 5s
    locality: {repeat: 15%, last: 10}
    shift: {every: 1s, by: 10%}
    flash: {start: 2s, duration: 1s, factor: 3, objects: 2}
