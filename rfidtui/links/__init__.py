"""Bytes in and out: serial ports, sockets and process images."""
