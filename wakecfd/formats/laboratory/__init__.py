"""Readers of a laboratory's tables: wakes, rotor coefficients and a tunnel's inlet."""
