"""The recommenders. Each ends as user factors and item factors."""
