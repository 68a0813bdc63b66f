"""The circuits that a spec names by its `type`: a folder for each group, with its textbook synthesis."""
