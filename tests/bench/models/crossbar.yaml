slots: 1000
seeds: 8
models:
  crossbar: {code: crossbar.py}
