# Run a sensor on harvested energy.
slots: 200000
warmup: 20000
seeds: 8
V: {from: 2, to: 200, count: 16, scale: log}
vary: {sun: [0.25, 0.5]}
models:
  sensor:
    code: harvesting.py
    parameters:
      sun: $sun
      fading: {rates: [0.5, 2.5], transition: [[0.9, 0.1], [0.1, 0.9]]}
