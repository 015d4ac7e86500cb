"""The worker thread that owns one link."""
