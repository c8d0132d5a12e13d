"""One reserving method a file."""
