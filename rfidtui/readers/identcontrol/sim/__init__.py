"""One simulated unit, and a thin front end for each wire form."""
