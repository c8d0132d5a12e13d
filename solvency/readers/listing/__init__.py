"""From the rows of a claims listing to sums that name no claim."""
