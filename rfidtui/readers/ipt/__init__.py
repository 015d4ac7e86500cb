"""The IPT*-FP read/write station on INTERBUS, a close relative of the IDENTControl."""
