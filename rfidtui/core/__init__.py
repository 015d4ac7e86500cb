"""Plain frozen data: frames, events, operations, registers, errors."""
