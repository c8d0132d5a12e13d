"""The triangle type, and its readers: file to cells to table to triangle."""
