# Carry data along four fading hops for the least power.
slots: 200000
warmup: 40000
seeds: 8
V: {from: 1, to: 100, count: 16, scale: log}
models:
  chain:
    code: relays.py
    parameters: {gains: [4.0, 2.0, 6.0, 3.0], load: 0.8}
