"""Several nodes of one cluster."""

import copy

from service import json_lines, wait_for


def all_of(nodes):
    """A client that is given every node's address."""
    client = copy.copy(nodes[0])
    client.env = {**client.env, "BARKPRINT_SERVER": ",".join(node.address for node in nodes)}
    return client


def agree(nodes):
    """The catalog and the play log, which must be the same on all once they have caught up."""
    def caught_up():
        states = {tuple(metrics[f"barkprint_log_{name}"] for name in (
            "connected", "held_changes", "lag_changes", "applied_sequence"))
            for metrics in (node.metrics() for node in nodes)}
        return len(states) == 1 and states.pop()[:3] == (1, 0, 0)
    wait_for(caught_up)
    first, *others = [(node.run("tracks", "list"), node.run("report")) for node in nodes]
    assert all(other == first for other in others)
    return first


def holders(node):
    """The ranges with their states, as the node sees them."""
    done = node.attempt("--format", "json", "shards")
    return {(row["shards"], row["state"]) for row in json_lines(done.stdout)}
