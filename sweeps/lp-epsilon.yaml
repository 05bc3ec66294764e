# The paper's linear program again: with 1/epsilon^2 iterations, the error falls as O(epsilon).
epsilon: [0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005]
horizon: {power: 2}
policy: [quadratic, max-weight, damped]
problems:
  example:
    maximize: [2, 1]
    A: [[1, 1], [5, 3], [1, 0]]
    b: [4, 15, 2.5]
    x_max: 10
