# The paper's linear program, whose solution is (2.5, 0.833), at its V and horizon.
slots: 500
V: 200
policy: [quadratic, max-weight, damped]
record: {series: 1}  # every iterate
problems:
  example:
    maximize: [2, 1]
    A: [[1, 1], [5, 3], [1, 0]]
    b: [4, 15, 2.5]
    x_max: 10
