"""From results to HTML, PDF and workbook."""
