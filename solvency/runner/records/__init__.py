"""The back-test record of books like each line, and like the total."""
