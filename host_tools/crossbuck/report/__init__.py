"""A replay as a page to read and print, and as a file for a waveform viewer."""
