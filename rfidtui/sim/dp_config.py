"""PROFIBUS DP configuration bytes, which say how large the process image is."""

from rfidtui.core.image import ImageSizes

UNSET_STATION = 126  # the address of a station as it is delivered
_INPUT, _OUTPUT, _WORDS = 0x10, 0x20, 0x40
# In the special format a length byte follows for each of these, and then the maker's own bytes.
_OUTPUT_FOLLOWS, _INPUT_FOLLOWS = 0x80, 0x40
_CONSISTENT = 0x80


def image_of(config: bytes) -> ImageSizes | None:
    """None if the bytes are cut short."""
    outputs = inputs = 0
    rest = iter(config)
    try:
        for identifier in rest:
            if identifier & (_INPUT | _OUTPUT):
                size = _size(identifier, 0x0F)
                outputs += size if identifier & _OUTPUT else 0
                inputs += size if identifier & _INPUT else 0
                continue
            outputs += _size(next(rest), 0x3F) if identifier & _OUTPUT_FOLLOWS else 0
            inputs += _size(next(rest), 0x3F) if identifier & _INPUT_FOLLOWS else 0
            for _ in range((identifier & 0x0F) % 15):  # 15 means none
                next(rest)
    except StopIteration:
        return None
    return ImageSizes(outputs, inputs)


def config_of(image: ImageSizes) -> bytes:
    """One of the many ways to spell an image of up to 64 bytes each way; the simulator's."""
    return bytes([_OUTPUT_FOLLOWS | _INPUT_FOLLOWS, *(_CONSISTENT | size - 1 for size in image)])


def size_text(image: ImageSizes) -> str:
    """As the options `size` and `module` take it: 32, or 32/4 for 32 bytes in and 4 out."""
    return str(image.inputs) if image.inputs == image.outputs else f"{image.inputs}/{image.outputs}"


def _size(byte: int, mask: int) -> int:
    return ((byte & mask) + 1) * (2 if byte & _WORDS else 1)
