"""Profiles, graphs and embeddings. A stage imports these only when it runs, since they load SciPy and Arrow."""
