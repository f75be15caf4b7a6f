"""What the process tests share: running the programs, making networks, and the NumPy oracle."""
