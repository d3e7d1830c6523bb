"""One module a feature, each declaring its routes with `routing.route`."""
