"""What is wrong with a site, found from ordinary visitors and no labels."""
