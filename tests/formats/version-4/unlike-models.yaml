slots: 4000
warmup: 100
seeds: 12
V: [20, 300]
vary: {load: [0.5, 1.5]}
models:
  server: {code: unlike_models.py, function: server, parameters: {load: $load}}
  counter: {code: unlike_models.py, function: counter}
