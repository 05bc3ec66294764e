slots: 4000
warmup: 100
seeds: 2
policy: [quadratic, max-weight]
V: [20, 300]
slack: 0.1
record: {series: 1500}
vary: {n: [2, 3]}
topologies:
  plain:
    devices: $n
    events: &events
      - {probability: 0.3, formats: [{data: 50, reward: 15}, {data: 10, reward: 10}], observed: 0.9}
      - {probability: 0.1, formats: [{data: 30, reward: 22.5}]}
    uplink: {rates: [0, 10, 20], p: [0.1, 0.3, 0.6], allowed: [4, 16]}
    links: {random: 0.7, seed: 1}
    relay: 5
  shared:
    devices: 3
    events: *events
    uplink: {rates: [0, 20], transition: [[0.9, 0.1], [0.2, 0.8]]}
    uplink_access: {at_most: 2}
    links: {geometric: 0.9, seed: 1}
    relay: {trace: [3, 0, 7], start: random}
    relay_access: matching
