"""Changes the relay network one contact or timer at a time, to see what the tests catch."""
