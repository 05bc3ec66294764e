# Six devices on bursty uplinks, of which only k may send at once.
# A device takes part in at most one relay link a slot.
slots: 200000
warmup: 40000
seeds: 8
policy: [quadratic, max-weight]
V: {from: 300, to: 2700, count: 96, scale: log}  # fine, for max-weight's sawtooth
vary:
  k: [1, 2, 3]
topologies:
  ring:
    devices: 6
    events:
      - probability: 0.2  # routine
        formats: [{data: 40, reward: 8}, {data: 10, reward: 5}]
      - probability: 0.02  # rare and valuable, and easily missed
        formats: [{data: 200, reward: 60}, {data: 50, reward: 30}]
        observed: 0.7
    uplink:
      cycle:  # fades of 10 and of 50 slots on average
        - {rates: [0, 20], transition: [[0.9, 0.1], [0.05, 0.95]]}
        - {rates: [0, 20], transition: [[0.98, 0.02], [0.1, 0.9]]}
    uplink_access: {at_most: $k}
    links: ring
    relay: {rates: [10], p: [1], allowed: [5, 10]}
    relay_access: matching
