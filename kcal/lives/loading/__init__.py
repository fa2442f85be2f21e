"""Load cycles: a repeating block, and the counting of a signal into one."""
