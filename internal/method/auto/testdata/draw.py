"""draw.py BENCH MODULE/FAMILY/TRIAL...: print each problem in its real form, as a line of JSON.

Values is A column by column, then b, then x, as little-endian float64 in base64.
"""
import base64
import importlib
import json
import sys

import numpy as np

sys.path.insert(0, sys.argv[1])
for problem in sys.argv[2:]:
    name, family, trial = problem.split("/")
    module = importlib.import_module(name)
    A, b, groups, x = module.draw(module.FAMILIES[family], int(trial))
    sizes, is_complex = np.bincount(groups), np.iscomplexobj(A)
    if is_complex:
        A = np.kron(A.real, np.eye(2)) + np.kron(A.imag, [[0, -1], [1, 0]])
        b, x, sizes = b.view(float), x.view(float), 2 * sizes
    values = base64.b64encode(np.concatenate([A.T.ravel(), b, x]).astype("<f8").tobytes()).decode()
    print(json.dumps({"Rows": len(b), "Sizes": sizes.tolist(), "Complex": is_complex, "Values": values}))
