"""Whole tasks with no user interface."""
