"""Every algorithm with every norm and sampler, on every storage, checked in NumPy."""
import json
import unittest

import numpy as np
from scipy.optimize import linprog

from support import ROUNDS, Case, array_of, gaussian, normal_norm, powers, records_in, sphere_rule, values_at

GRID, WEIGHTS = sphere_rule(70)
POINTS = np.random.default_rng(2).standard_normal((40, 3))


def nuclear_from_above(array):
    """The least weight sum on directions from the grid, by a linear program that takes in more as its dual asks."""
    scale = np.linalg.norm(array)
    if scale == 0:
        return 0
    probes = np.random.default_rng(0).standard_normal(((array.ndim + 1) * (array.ndim + 2) // 2, 3))
    everywhere = (probes @ GRID.T) ** array.ndim
    columns = everywhere[:, ::37]
    for _ in range(5):
        found = linprog(
            np.ones(2 * columns.shape[1]), A_eq=np.c_[columns, -columns], b_eq=values_at(array / scale, probes)
        )
        pulls = np.abs(found.eqlin.marginals @ everywhere)
        columns = np.c_[columns, everywhere[:, np.flatnonzero(pulls > 1)[:: 1 + np.sum(pulls > 1) // 150]]]
    return scale * found.fun


def norm_of(array, params):
    """The norm, and the share by which this computation may be off."""
    if params["norm"] == "hs":
        return np.linalg.norm(array), 1e-9
    if params["norm"] == "entries":
        return np.sum(np.abs(array) ** 3) ** (1 / 3), 1e-9
    if params["norm"] == "points":
        return np.sqrt(np.mean(values_at(array, POINTS) ** 2)), 1e-9
    if params["norm"] == "normal":
        return normal_norm(array, np.eye(3)), 1e-9
    if params["norm"] == "nuclear":
        return nuclear_from_above(array), 0.04
    sizes = np.abs(values_at(array, GRID))
    if params["norm"] in ("linf", "sparsified"):
        return sizes.max(), 0.02
    r = params["norm.r"]
    return (WEIGHTS @ sizes**r) ** (1 / r), 1e-9 if r % 2 == 0 else 1e-3


class Composition(Case):
    def test_every_combination(self):
        rng = np.random.default_rng(1)
        terms = {
            "format": 1,
            "n": 3,
            "d": 4,
            "weights": [2, -1.5, 1],
            "vectors": rng.standard_normal((3, 3)).tolist(),
            "radial": 0.2,
        }
        arrays = {
            "packed.npy": gaussian(3, 3),
            "powers.json": array_of(terms),
            "sparse.tns": powers([1, -2], np.eye(3)[1:], 5),
        }
        self.write("packed.npy", arrays["packed.npy"])
        self.write("powers.json", json.dumps(terms))
        self.write("sparse.tns", "2 2 2 2 2 1\n3 3 3 3 3 -2\n")
        names = {
            kind: [plugin["name"] for plugin in self.json("plugins") if plugin["kind"] == kind]
            for kind in ("norm", "sampler", "algorithm")
        }
        self.write("points.npy", POINTS)
        parameters = {"entries": {"r": 3}, "points": {"points": "points.npy"}}
        names["norm"] = [{"name": name, **parameters.get(name, {})} for name in names["norm"]] + ["l1.5", "l4"]
        settings = {"epsilon": 0.3, "relative": True, "algorithm.effort": 0.1, "algorithm.attempts": 3}
        records = []
        for turn, file in enumerate(arrays):
            # In one round the storages share out the samplers.
            samplers = [name for at, name in enumerate(names["sampler"]) if ROUNDS > 1 or at % len(arrays) == turn]
            own = {**names, "sampler": samplers}
            experiment = self.write("all.yaml", json.dumps({"tensor": {"file": file}, **settings, **own}))
            self.srank("run", experiment, "--out", turn, "--no-report")
            written = records_in(self.dir / str(turn))
            self.assertEqual(len(written), np.prod([len(list_) for list_ in own.values()]))
            records += written
        for record in records:
            params = record["params"]
            with self.subTest(params=params):
                if record["status"] == "skipped":
                    self.assertEqual(params["algorithm"], "subspace-power")
                    continue
                self.assertEqual(record["status"], "ok")
                array = arrays[params["tensor.file"].split("/")[-1]]
                error, share = norm_of(array - array_of(record), params)
                self.assert_inside(record["error"], error, slack=share * error + 1e-9)
                self.assertLessEqual(error, record["epsilon"] * (1 + share))
                self.assertLessEqual(record["rank_lower_bound"], record["rank"])


if __name__ == "__main__":
    unittest.main()
