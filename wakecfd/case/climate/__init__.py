"""A case under a wind climate."""
