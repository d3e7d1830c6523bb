"""One module a kind of job. The server imports them too, so they import heavy libraries only when run."""
