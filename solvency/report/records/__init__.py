"""Back-test records, as the terminal, the pack and the workbook all give them."""
