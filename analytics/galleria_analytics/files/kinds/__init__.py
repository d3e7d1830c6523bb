"""Each kind of file: how its columns are found, and how its rows become records."""
