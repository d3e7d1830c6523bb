"""A plan as a grid of terminal cells, at any size.

Each wing becomes a `Sketch`, read from the plan's ASCII art (`art`) or laid out from its doors (`layout`).
`paging` shares out the space, `scaling` puts the walls on whole cells; `painting` and `openings` draw them.
"""
