"""One file a make, from its own message to a `Report`. None of them knows a clock, a store or the plan."""
