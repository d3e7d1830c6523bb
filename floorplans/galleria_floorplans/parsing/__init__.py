"""From a plan's text to a Plan, gathering every mistake with its line and its remedy."""
