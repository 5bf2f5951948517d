topology: {links: [[u, v], [v, s], [u, s]], nodes: {s: origin, u: router, v: router}, link: {rate: 9 objects/s, service: counting}}
catalog: {origins: [{object: 1, origin: s, size: 1kB}, {object: x, origin: [s, v], size: 2kB}]}
workload: [{duration: 9s, demand: table}]
routers: {cache: static, tiers: [{capacity: 1 object}]}
plan:
  placement: {u: [1], v: {1: 0.5, x: 0.5}}
  requests: [{object: 1, path: [u, v, s], share: 1, admit: 0.5}]
  links: [{from: s, to: v, rate: 3 objects/s}]
===
item,source,rate,admit
1,u,0.5/s,1
x,u,2/s,50%
