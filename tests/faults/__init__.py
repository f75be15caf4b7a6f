"""Drives real daemons through faults, and checks what the solves then give."""
