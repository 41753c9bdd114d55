"""Proves claims about a relay network, or finds a recording that breaks one."""
