"""Commission and diagnose industrial RFID readers from a terminal."""

__version__ = "0.1.0"
