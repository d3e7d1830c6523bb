"""People in each room: the evidence, and the estimate that is kept up from it."""
