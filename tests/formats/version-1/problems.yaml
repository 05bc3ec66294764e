slots: 4000
warmup: 100
policy: [quadratic, max-weight, damped]
V: [20, 300]
record: {series: 1500}
problems:
  example: {maximize: [2, 1], A: [[1, 1], [5, 3], [1, 0]], b: [4, 15, 2.5], x_max: 10}
  scaled: {minimize: [1, -3, 0.5], A: [[1, 2, -1], [-1, 1, 4]], b: [3, 5], x_max: 6, scale_rows: true}
