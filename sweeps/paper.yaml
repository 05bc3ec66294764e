# The paper's small experiment: two devices, of which the second has a poor uplink.
# The formats and limits are the paper's. The channel distributions are ours.
slots: 200000
warmup: 20000
seeds: 32
policy: [quadratic, max-weight]
V: {from: 10, to: 1200, step: 5}  # fine, because max-weight's quality is a sawtooth in V
topologies:
  pair:
    devices: 2
    events:
      - probability: 0.3
        formats:
          - {data: 100, reward: 20}
          - {data: 50, reward: 15}
          - {data: 10, reward: 10}
    uplink:
      - {rates: [0, 10, 20], p: [0.1, 0.3, 0.6]}
      - {rates: [0, 5, 10], p: [0.8, 0.15, 0.05]}
    links: complete
    relay: {rates: [0, 5, 10], p: [0.2, 0.3, 0.5]}
    max_to_uplink: 30
    max_to_relay: 30
