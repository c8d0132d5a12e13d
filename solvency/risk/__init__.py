"""From simulated payments to risk measures, by line and in total."""
