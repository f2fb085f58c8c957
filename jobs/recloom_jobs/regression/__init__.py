"""Predicts one column of a table from others. It shares searches, stored trials and statistics with recommenders."""
