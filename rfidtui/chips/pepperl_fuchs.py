"""Pepperl+Fuchs's own low-frequency chips, and the Mifare chips under their order names."""

from rfidtui.chips.chip import Chip, all_user

IPC10 = Chip("IPC10", "Nova", 5)
IPC12 = Chip("IPC12", "P+F FRAM", 4, areas=all_user(2048))
IDC_1K = Chip("IDC-1K", "P+F 250 kHz", 4, areas=all_user(31))  # the whole words of 125 bytes
ICC = Chip("ICC", "P+F 250 kHz", 7)

# The head hides a Mifare Classic's sector trailers. Older ones have a 4-byte UID.
IQC41 = Chip("IQC41", "Mifare UltraLight", 7, 4, all_user(12))
IQC42 = Chip("IQC42", "Mifare Classic S50", 7, 16, all_user(47))
IQC43 = Chip("IQC43", "Mifare Classic S70", 7, 16, all_user(215))
