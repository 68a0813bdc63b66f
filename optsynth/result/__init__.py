"""What a run found, and the files that record it."""

from optsynth.result.result import Basis, Result, RunnerUp

__all__ = ["Basis", "Result", "RunnerUp"]
