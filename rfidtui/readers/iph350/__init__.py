"""The Pepperl+Fuchs IPH-350-R2, a 125 kHz head with its own RS-232 port."""
