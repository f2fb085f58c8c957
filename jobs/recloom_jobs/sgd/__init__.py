"""Stratified stochastic gradient descent (Gemulla et al. 2011), with the same result on both engines."""
