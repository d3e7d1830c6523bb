"""The screens. They know the plan and the API client, and nothing of the store or the methods."""
