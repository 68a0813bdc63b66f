"""What a run found, and the folder of files that records it."""

from optsynth.result.result import Result, RunnerUp

__all__ = ["Result", "RunnerUp"]
