"""Finding the table on a sheet, and its wide or long entries."""
