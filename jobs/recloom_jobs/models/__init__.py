"""A file or a folder for each model, with its solver. `registry` lists them."""
