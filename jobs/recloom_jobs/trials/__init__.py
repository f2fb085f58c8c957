"""A trial fits one model and scores it. Each is stored under a key of its own."""
