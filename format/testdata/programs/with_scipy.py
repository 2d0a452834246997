"""One matrix, as NumPy, SciPy and pandas save or print it."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

import protocol as p


def write() -> None:
    q = np.diag(p.PROFITS) - 3 * np.eye(p.SIZE)
    for (i, j), w in p.PAIRS.items():
        q[i, j] = w + 0.1
    bits = np.array(list(itertools.product((0, 1), repeat=p.SIZE)))

    def lowest(matrix: np.ndarray, points: np.ndarray = bits) -> float:
        return float(((points @ matrix) * points).sum(axis=1).min())

    for k, array in enumerate((q, np.asfortranarray(q), q.astype(">f8"), q.astype("f4"))):
        np.save(f"{k}.npy", array)
        p.model(f"{k}.npy", lowest(q))
    for dtype in ("i1", ">i2", "i4", "i8"):
        np.save(f"{dtype[-2:]}.npy", q.astype(dtype))
        p.model(f"{dtype[-2:]}.npy", lowest(np.trunc(q)))
    for layout, compressed in itertools.product(("coo", "csr", "csc"), (False, True)):
        scipy.sparse.save_npz(f"{layout}{compressed}.npz", scipy.sparse.coo_array(q).asformat(layout), compressed)
        p.model(f"{layout}{compressed}.npz", lowest(q))
    np.savez("one.npz", q)
    p.model("one.npz", lowest(q))
    np.savez_compressed("offset.npz", Q=q, offset=2.5, vartype="BINARY")
    p.model("offset.npz", lowest(q) + 2.5)
    couplings, fields, spins = np.triu(q, 1), np.diag(q), 2 * bits - 1
    np.savez("ising.npz", h=fields, J=couplings)
    p.model("ising.npz", (((spins @ couplings) * spins).sum(axis=1) + spins @ fields).min())
    scipy.io.mmwrite("q.mtx", scipy.sparse.coo_array(q))
    p.model("q.mtx", lowest(q))

    names = ["#1", "a;b", "c,d", "e f", "% g", *"hijklmn"]
    table = pd.DataFrame(q, index=names, columns=names)
    rows, columns = q.nonzero()
    entries = pd.DataFrame({"value": q[rows, columns], "col": columns, "row": rows})
    texts = {
        "print.txt": str(q),
        "repr.txt": repr(q),
        "lists.json": json.dumps(q.tolist()),
        "table.csv": table.to_csv(),
        "table.tsv": table.to_csv(sep="\t"),
        "shuffled.csv": table[names[::-1]].to_csv(),
        "table.json": table.to_json(),
        "split.json": table.to_json(orient="split"),
        "entries.csv": entries.to_csv(),
        "entries.txt": entries.to_string(),
        "entries.json": entries.to_json(orient="records"),
    }
    for file, text in texts.items():
        Path(file).write_text(text)
        p.model(file, lowest(q), "--vartype binary" if file.startswith("entries") else "")


p.run(write)
