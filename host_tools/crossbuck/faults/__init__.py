"""Breaks a site on purpose: each single fault, at each step of a set of train moves."""
