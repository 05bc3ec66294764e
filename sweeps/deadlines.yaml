# Trade the power of sending against the packets that miss their deadlines.
slots: 200000
warmup: 2000
seeds: 8
policy: [max-weight, oldest-first]
V: {from: 0, to: 3, step: 0.2}
models:
  four:
    code: deadlines.py
    parameters: {load: 0.14, success: [0.5, 0.7, 0.8, 0.95]}
