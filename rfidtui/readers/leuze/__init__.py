"""Leuze RFM 12, 32, 62 and 82."""
