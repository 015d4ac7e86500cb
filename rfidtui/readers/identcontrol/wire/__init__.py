"""The wire forms: serial, diagnostic port, TCP and process image."""
