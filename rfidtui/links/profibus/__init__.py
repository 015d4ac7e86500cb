"""A PROFIBUS DP master on an RS-485 port, for one station on the bench."""
