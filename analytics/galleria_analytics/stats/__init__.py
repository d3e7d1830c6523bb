"""How long visitors stay, where they return, and how they flow between rooms."""
