# Accuracy against horizon: V = 1/epsilon, run for 1/epsilon^2 slots.
epsilon: [0.01, 0.005, 0.0025, 0.002, 0.001, 0.0005]
horizon: {power: 2, scale: 1}
slack: [0.1, 0.25, 0.5]  # Slater slacks, for the backlog bounds
seeds: 32
policy: [quadratic, max-weight]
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
