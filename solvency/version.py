"""The release number, read by the build and written into every run record."""

__version__ = "0.5.0"
