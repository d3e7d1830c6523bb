"""One module a background service, with an async `prepare(collector)`, an async `run(collector)`, or both.

`prepare` is awaited before the live state is rebuilt.
`run` loops until it is cancelled, and is restarted if it fails.
"""
