"""The shape of a fieldbus reader's cyclic process image."""

from typing import NamedTuple


class ImageSizes(NamedTuple):
    outputs: int  # bytes from the master to the reader
    inputs: int  # bytes from the reader to the master
