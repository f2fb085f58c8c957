"""Finds held-out rows that reach a fit or a search: by lineage where that proves there are none, else by counting."""
