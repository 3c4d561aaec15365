import numpy as np

z = np.array([0.9, 1.1])
P = np.array([[0.8, 0.2], [0.3, 0.7]])
for n in range(9):
    if n % 3 == 0:
        print(n)
