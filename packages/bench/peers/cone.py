"""The optimum of a sum of norms under a ball, by CVXOPT's interior-point method. Reads the terms as JSON on stdin."""
import json
import sys

import numpy as np
from cvxopt import matrix, solvers

terms = json.load(sys.stdin)
n = terms[0]["columns"]


def extra(term):
    rows = len(term["matrix"]) // n
    if term["kind"] == "nuclear":
        return sum(side * (side + 1) // 2 for side in term["shape"])
    return rows // term["members"] if term["kind"] == "groups" else 0


width = n + sum(map(extra, terms))
cost, cones, squares, at = np.zeros(width), [], [], n
for term in terms:
    own = np.reshape(term["matrix"], (-1, n))
    A = np.hstack([own, np.zeros((len(own), width - n))])
    if term["kind"] == "ball":
        cones.append((np.vstack([np.zeros(width), A]), np.r_[term["radius"], term["center"]]))
    elif term["kind"] == "groups":
        count = extra(term)
        cost[at : at + count] = term["weight"]
        for i in range(count):
            cones.append((-np.vstack([np.eye(1, width, at + i), A[i::count]]), np.zeros(term["members"] + 1)))
    else:
        # The nuclear norm of X is the least (tr U + tr V)/2 for which [U X; X' V] is positive semidefinite.
        height, length = term["shape"]
        G, free = np.zeros((height + length, height + length, width)), at
        for i in range(height + length):
            for j in range(i + 1):
                if j < height <= i:
                    G[i, j] = G[j, i] = -A[j * length + i - height]
                else:
                    G[i, j, free] = G[j, i, free] = -1
                    cost[free] = 0.5 * (i == j)
                    free += 1
        squares.append((G.reshape(-1, width), np.zeros((height + length) ** 2)))
    at += extra(term)

G, h = (np.concatenate([part[i] for part in cones + squares]) for i in range(2))
sizes = {"l": 0, "q": [len(h) for _, h in cones], "s": [round(len(h) ** 0.5) for _, h in squares]}
solution = solvers.conelp(matrix(cost), matrix(G), matrix(h), sizes, options={"show_progress": False})
assert solution["status"] == "optimal", solution["status"]
print(solution["primal objective"])
