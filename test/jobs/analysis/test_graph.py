from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

from recloom_jobs.analysis.graph.pairs import top_pairs
from recloom_jobs.analysis.graph.structure import components, page_rank
from recloom_jobs.api import Graph, Ids, ItemPairs, View
from recloom_jobs.core.errors import JobError
from running import interactions, run_of

EDGES = st.dictionaries(st.tuples(st.integers(0, 7), st.integers(0, 9)), st.sampled_from([0, 0.5, 1, 40]), min_size=1)


def matrix_of(edges, shape=None):
    return csr_array((np.array(list(edges.values()), float), np.array(list(edges)).T), shape=shape)


def networkx_ranks(edges, *, two_way, weighted, nodes=()):
    graph = nx.Graph() if two_way else nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from((("user", user), ("item", item), value) for (user, item), value in edges.items())
    return nx.pagerank(graph, weight="weight" if weighted else None, tol=1e-16, max_iter=1000)


def all_pairs(edges):
    """Every pair as (item, rarer item, users), in the documented order."""
    degree, lists = Counter(item for _, item in edges), {}
    place = {item: (-users, item) for item, users in degree.items()}
    for user, item in sorted(edges, key=lambda edge: place[edge[1]]):
        lists.setdefault(user, []).append(item)
    shared = Counter(pair for items in lists.values() for pair in combinations(items, 2))
    least = min((users for _, users in shared.most_common(100)), default=0)
    found = [(a, b, users) for (a, b), users in shared.items() if users >= least]
    return sorted(found, key=lambda pair: (-pair[2], place[pair[1]], place[pair[0]]))


@given(EDGES, st.booleans())
def test_page_rank_is_networkx_s_even_where_a_node_has_no_weight(edges, two_way):
    nodes = [*(("user", user) for user in range(8)), *(("item", item) for item in range(10))]
    expected = networkx_ranks(edges, two_way=two_way, weighted=True, nodes=nodes)
    found = page_rank(matrix_of(edges, (8, 10)), two_way=two_way)
    np.testing.assert_allclose(found, [expected[node] for node in nodes], rtol=1e-10)


@given(EDGES, st.integers(1, 50))
def test_pairs_are_those_of_a_full_count(edges, top):
    found, lost = top_pairs(matrix_of(edges), top, 10)
    assert (found, lost.any()) == (all_pairs(edges)[:top], False)


@given(EDGES, st.integers(1, 5))
def test_a_cap_that_reports_no_loss_has_changed_nothing(edges, top):
    found, lost = top_pairs(matrix_of(edges), top, 3)
    items = Counter(user for user, _ in edges)
    assert all(count <= max(items[user] - 3, 0) for user, count in enumerate(lost))
    assert lost.any() or found == all_pairs(edges)[:top]


def test_a_user_with_50_000_items_needs_no_cap_if_they_are_rare():
    others = {(user, item): 1 for user in range(1, 4) for item in (7, 9, 40_000)}
    found, lost = top_pairs(matrix_of({(0, item): 1 for item in range(50_000)} | others), 4, 5000)
    assert (found, lost.any()) == ([(7, 9, 4), (7, 40_000, 4), (9, 40_000, 4), (7, 0, 1)], False)


def test_a_user_with_50_000_items_is_capped_if_any_of_them_could_matter():
    others = {(1 + item, item): 1 for item in range(50_000)}
    found, lost = top_pairs(matrix_of({(0, item): 1 for item in range(50_000)} | others), 1, 5000)
    assert (found, lost[0], lost.sum()) == ([(0, 1, 1)], 45_000, 45_000)


def test_a_long_chain_is_one_component_and_the_first():
    chain = {(user, user + step): 1 for user in range(1, 100_001) for step in (0, 1)}
    found = components(matrix_of({(0, 0): 1} | chain))
    assert (np.flatnonzero(found).tolist(), found.max()) == ([0, 100_001], 1)


def graph_of(rows, root, *, memory=4 << 30, **options):
    stage = Graph("graph", at="here:1", ids=Ids("ids", at="here:1", rows=rows), top=10, **options)
    run = run_of([stage], root, memory)
    return stage.result(run, run.output(stage)), run.output(stage).notes


def test_all_of_lastfm_2k_equals_networkx(spark, shared_data, tmp_path):
    plays = pd.read_csv(shared_data / "lastfm-2k/user_artists.dat", sep="\t", names=["user", "item", "value"], header=0)
    plays.astype({"value": float}).to_parquet(tmp_path / "plays.parquet")
    edges = {(user, item): value for user, item, value in plays.itertuples(index=False)}
    rows = View("plays", at="here:1", inputs={}, sql=f"SELECT * FROM parquet.`{tmp_path}/plays.parquet`")
    labels = View("labels", at="here:1", inputs={}, sql="SELECT id AS user, string(id % 3) AS label FROM range(2000)")

    result, notes = graph_of(rows, tmp_path, pairs=ItemPairs(max_per_user=5000, by="third", labels=labels))

    nodes = pd.read_parquet(result["path"])
    keys = [("item", item) if pd.isna(user) else ("user", user) for user, item in nodes[["user", "item"]].values]
    for name, two_way in {"directed": False, "twoWay": True}.items():
        for way, column in {"unweighted": name, "weighted": f"{name}Weighted"}.items():
            expected = networkx_ranks(edges, two_way=two_way, weighted=way == "weighted")
            np.testing.assert_allclose(nodes[column], [expected[key] for key in keys], rtol=1e-9)
            best = [key for key in sorted(expected, key=expected.get, reverse=True) if key[0] == "item"][:10]
            assert result["pageRank"][name][way]["top"] == [
                {"item": str(key[1]), "name": None, "score": pytest.approx(expected[key], rel=1e-9)} for key in best
            ]

    graph = nx.Graph((("user", user), ("item", item)) for user, item in edges)
    parts = {frozenset(keys[row] for row in rows) for rows in nodes.groupby("component").indices.values()}
    assert parts == set(map(frozenset, nx.connected_components(graph)))
    sizes = [part["users"] + part["items"] for part in result["components"]["largest"]]
    assert (result["components"]["count"], sizes) == (len(parts), sorted(map(len, parts), reverse=True))
    assert nodes["degree"].tolist() == [graph.degree[key] for key in keys]
    leaders = [(int(each["item"]), each["users"]) for each in result["degree"]]
    assert leaders == Counter(item for _, item in edges).most_common(10)

    def listed(pairs):
        return [(int(pair["a"]["item"]), int(pair["b"]["item"]), pair["users"]) for pair in pairs["top"]]

    assert listed(result["pairs"]) == all_pairs(edges)[:10]
    assert sorted(group["value"] for group in result["pairs"]["groups"]) == ["0", "1", "2"]
    for group in result["pairs"]["groups"]:
        own = [edge for edge in edges if edge[0] < 2000 and str(edge[0] % 3) == group["value"]]
        assert (group["users"], listed(group)) == (len({user for user, _ in own}), all_pairs(own)[:10])
    assert (result["pairs"]["cap"], notes) == (None, [])


def test_a_graph_beyond_one_task_is_refused_with_the_way_out(spark, tmp_path):
    with pytest.raises(JobError, match="A graph of 2 edges needs about") as raised:
        graph_of(interactions("plays", [["a", "x", 1], ["a", "x", 1], ["a", "y", 1]]), tmp_path, memory=1 << 20)
    assert raised.value.code == "too-large-for-a-task"
    assert "workerMemory" in raised.value.fix
