# How much does density help? 100 random placements of 12 devices, at two radio ranges.
slots: 200000
warmup: 40000
policy: [quadratic, max-weight]
V: {from: 150, to: 4000, count: 16, scale: log}
vary:
  radius: [0.25, 0.4]
  placement: {from: 1, to: 100, step: 1}
record: {devices: false}  # totals only, which keeps the file small
topologies:
  field:
    devices: 12
    events:
      - probability: 0.3
        formats:
          - {data: 100, reward: 20}
          - {data: 50, reward: 15}
          - {data: 10, reward: 10}
    uplink:
      cycle:
        - {rates: [0, 10, 20], p: [0.1, 0.3, 0.6]}
        - {rates: [0, 5, 10], p: [0.8, 0.15, 0.05]}
    links: {geometric: $radius, seed: $placement}
    stream: $placement  # its own draws, so that the noise averages out
    relay: {rates: [0, 5, 10], p: [0.2, 0.3, 0.5]}
