"""What the analysis stages work out. Only the stages themselves are loaded when there is nothing to do."""
