"""Whether what was read can be right, whatever its format. Each warning names the likely slip and its remedy."""
