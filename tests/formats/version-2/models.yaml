slots: 4000
warmup: 100
seeds: 2
V: [20, 300]
record: {series: 1500}
vary: {load: [0.3, 0.6]}
models:
  queue: {code: queue_model.py, parameters: {load: $load}}
