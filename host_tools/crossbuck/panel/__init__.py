"""`crossbuck panel`: a live page that shows a site, and works its firmware."""
