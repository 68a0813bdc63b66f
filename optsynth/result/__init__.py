"""What a run found, and the files that record it."""

from optsynth.result.result import Result, RunnerUp

__all__ = ["Result", "RunnerUp"]
