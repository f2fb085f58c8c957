"""Approximate search for the greatest inner products. Each library is imported only where it is used."""
