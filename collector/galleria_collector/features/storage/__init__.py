"""The store over the years: archiving each night, looking for damage, and a disk that is filling."""
