# Keep the information from several sensors fresh, over one unreliable channel.
slots: 200000
warmup: 20000
seeds: 8
policy: [max-weight, largest-debt]
V: {from: 0.1, to: 100, count: 16, scale: log}
models:
  five:
    code: age.py
    parameters:
      success: [0.2, 0.4, 0.6, 0.8, 1.0]
      floor: [0.036, 0.072, 0.108, 0.144, 0.18]
