# Choose video bitrates by the level of the buffer.
slots: 100000
warmup: 1000
seeds: 8
V: {from: 0.3, to: 5, count: 16, scale: log}
models:
  mobile:
    code: bola.py
    parameters:
      bandwidth:
        rates: [0.8, 2.5, 5]
        transition: [[0.9, 0.1, 0], [0.05, 0.9, 0.05], [0, 0.1, 0.9]]
