"""Folders of results, for single runs and batches alike: written all or none, and with nothing of the user's lost."""
