"""What line-based formats have in common: compression, encoding, sampling and staging."""
