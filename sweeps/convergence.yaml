# How fast a larger network settles, at the paper's V, horizon and window.
# The network and its channel distributions are ours.
slots: 1e6
seeds: 16
policy: [quadratic, max-weight]
V: 800
record: {series: 500}
topologies:
  grid:
    devices: 9
    events:
      - probability: 0.3
        formats:
          - {data: 100, reward: 20}
          - {data: 50, reward: 15}
          - {data: 10, reward: 10}
    uplink:  # good at the corners and the centre, poor between them
      cycle:
        - {rates: [0, 10, 20], p: [0.1, 0.3, 0.6]}
        - {rates: [0, 5, 10], p: [0.8, 0.15, 0.05]}
    links: {grid: 3}
    relay: {rates: [0, 5, 10], p: [0.2, 0.3, 0.5]}
    max_to_uplink: 30
    max_to_relay: 40
