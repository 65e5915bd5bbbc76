"""A history of the Python binding, in the form of Scene.clusters()."""


def clusters_of(history):
    """For each frame, how many clusters there are of each state."""
    subunits, yields = history.runs()["subunits"][0], history.yields("states")
    sizes = dict(zip(*map(history.states().get, ("state", "size"))))
    return [
        {state: round(yields[state][k] * subunits / size) for state, size in sizes.items() if yields[state][k] > 0}
        for k in range(yields.rows)
    ]
