"""`galleria-receiver doctor`: ten checks, from the adapter to the power supply."""
