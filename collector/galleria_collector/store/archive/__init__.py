"""Finished days of sightings, a Parquet file each. docs/reference/archive.md describes the layout.

A row leaves the database only after it has been read back from its file, and a file is only ever replaced
whole. So a kill can leave a row in both places, where it counts once, but never in neither.
"""
