"""The robust model of Schmid (2010): a skewed Student-t time series of log incremental amounts."""
