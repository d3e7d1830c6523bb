"""The `galleria` command, its screens and its reports."""
