"""What a run stores: the shape of results.json."""
