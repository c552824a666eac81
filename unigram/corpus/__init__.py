"""Running one job over any amount of input: reading it, sharing it out, and saving the results."""
