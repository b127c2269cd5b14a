"""Published instances as an oracle and its weights."""

import numpy as np

import oracles


def facility_location(path):
    """An OR-Library warehouse file, without its capacities."""
    numbers = np.array(path.read_text().split(), dtype=float)
    facilities, clients = numbers[:2].astype(int)
    opening = numbers[3 : 2 + 2 * facilities : 2]
    connection = numbers[2 + 2 * facilities :].reshape(clients, -1)[:, 1:].T
    return oracles.FacilityLocation(facilities, clients), np.append(opening, connection)


def steiner_tree(path):
    """A SteinLib file."""
    lines = [line.split() for line in path.read_text().splitlines()]
    edges = np.array([line[1:] for line in lines if line[:1] == ["E"]], dtype=int)
    terminals = [int(line[1]) for line in lines if line[:1] == ["T"]]
    return oracles.SteinerTree(edges[:, :2], terminals), edges[:, 2].astype(float)
