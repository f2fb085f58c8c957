"""The graph of users and items, as a sparse matrix."""
