"""Tests of the Compose project, the installed files and the packages."""
