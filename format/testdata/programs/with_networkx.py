"""Graphs as networkx saves them."""

import itertools
import json
from collections.abc import Callable, Hashable
from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse

import protocol as p


def write() -> None:
    namings: dict[str, Callable[[int], Hashable]] = {
        "zero": int,
        "names": lambda k: f"v{k}",
        "grid": lambda k: divmod(k, 4),
    }
    sides = list(itertools.product((0, 1), repeat=p.SIZE))
    weighted = max(sum(w for (i, j), w in p.PAIRS.items() if x[i] != x[j]) for x in sides)
    plain = max(sum(x[i] != x[j] for i, j in p.PAIRS) for x in sides)
    for name, naming in namings.items():
        graph = nx.Graph((naming(i), naming(j), {"weight": w}) for (i, j), w in p.PAIRS.items())
        nx.write_edgelist(graph, f"{name}.pairs", data=False)
        p.model(f"{name}.pairs", plain, "--format maxcut")
        nx.write_edgelist(graph, f"{name}.edgelist.bz2")
        nx.write_edgelist(graph, f"{name}.commas", delimiter=",")
        nx.write_weighted_edgelist(graph, f"{name}.weighted.gz")
        nx.to_pandas_edgelist(graph).to_csv(f"{name}.csv")
        np.savetxt(f"{name}.matrix", nx.to_numpy_array(graph))
        scipy.sparse.save_npz(f"{name}.npz", nx.to_scipy_sparse_array(graph))
        Path(f"{name}.json").write_text(json.dumps(nx.node_link_data(graph)))
        Path(f"{name}.dicts").write_text(str(nx.to_dict_of_dicts(graph)))
        Path(f"{name}.tuples").write_text(str(graph.edges(data=True)))
        for form in ("edgelist.bz2", "commas", "weighted.gz", "csv", "matrix", "npz", "json", "dicts", "tuples"):
            p.model(f"{name}.{form}", weighted, "--format maxcut")
        if name != "grid":  # pandas makes levels of tuples
            nx.to_pandas_adjacency(graph).to_csv(f"{name}.adjacency.csv")
            p.model(f"{name}.adjacency.csv", weighted, "--format maxcut")


p.run(write)
