topology: {links: [[a, b], [b, c], {from: a, to: c, weight: 3, delay: 2ms}], routing: least-weight}
catalog: {objects: 4, size: {exponential: 9kB}}
routers: {tiers: [{name: t, capacity: 2 objects}]}
faults:
  - {at: 1s, router: b, action: kill}
  - {at: 2s, router: b, action: restart}
  - {at: 3s, link: [a, c], action: fail, convergence: 1s}
  - {at: 4s, link: [a, c], action: heal}
  - {at: 4s, link: [a, b], action: lose, loss: 5%}
  - {at: 5s, router: all, tier: t, action: slow, rate: 20MB/s}
