"""Did the change work? Two periods, compared like with like."""
