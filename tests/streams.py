"""Tag reports as the manuals frame them, made without any code of ours."""


def uid(number):
    return bytes.fromhex("E0040100") + number.to_bytes(4)


def summed(body):
    return body + bytes([sum(body) & 0xFF, 0x03])


def serial_tag(uid):
    return summed(b"01" + uid)
