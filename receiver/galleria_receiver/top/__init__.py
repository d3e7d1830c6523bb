"""`galleria-receiver top`: a live view for choosing where a Pi should stand."""
