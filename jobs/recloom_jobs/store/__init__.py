"""Keys, manifests and file systems."""
