"""Any file to a triangle, a series, rates or YAML data."""
