"""Pepperl+Fuchs IDENTControl: one command set on four wire forms."""
