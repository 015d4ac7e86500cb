"""Guided jobs. Each is one list of steps, which the screen and the command line both walk."""
