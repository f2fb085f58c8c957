"""What files of lines have in common: compression, encoding, sampling and staging."""
