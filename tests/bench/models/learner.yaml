slots: 1000
seeds: 8
V: 1
models:
  learner: {code: learner.py}
