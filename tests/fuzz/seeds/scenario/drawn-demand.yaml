topology: {generate: {name: cycle, nodes: 5}, link: {weight: {uniform: [1, 100]}, delay: {uniform: [1ms, 9ms]}}, routing: least-weight}
catalog: {objects: 6}
workload: [{demand: {sources: 2, pairs: 5, zipf: 1.2, total: 3/s}, duration: 9s, warmup: 3 requests}]
routers: {cache: pga, forwarding: pga, tiers: [{capacity: 1 object}]}
bound: true
