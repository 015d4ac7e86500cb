"""What all simulators share: tags, the field, the wire and its faults."""
