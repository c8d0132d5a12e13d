"""The portfolio file: its schema and loader."""
