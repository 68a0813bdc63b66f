"""The steps of `retune`, joined."""

from collections.abc import Sequence
from dataclasses import replace

from optsynth.flow.designing import problem_with
from optsynth.flow.stored import review_spec
from optsynth.layout.layers import MEASUREMENT, Violation
from optsynth.network.antenna import antennas_of
from optsynth.result import Result
from optsynth.retuning.advice import with_advice
from optsynth.retuning.as_found import Built, spec_as_found
from optsynth.retuning.calibrating import calibrate
from optsynth.retuning.describing import describe
from optsynth.retuning.diagnosis import find_fault
from optsynth.retuning.points import data_span, where_modelled
from optsynth.retuning.readings import Measurements, Reading, read_measurements
from optsynth.retuning.redesigning import Job as Job
from optsynth.retuning.redesigning import redesign
from optsynth.retuning.trust import Evidence
from optsynth.solver.cores import one_blas_thread
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec


def retune(spec: Spec, measured: Measurements, job: Job) -> Result:
    """The variables' starts are what was built."""
    if spec.family:
        netlist_of(spec)  # which refuses it
    if antennas := antennas_of(netlist_of(spec)):
        cause = (
            f"retune does not cover the antenna {antennas[0].name}: its reflection cannot tell the laminate from the "
            "size of the ground or from what stands near it. If the resonance lies 1 % low, raise the substrate's "
            "er by about 2 % and design again"
        )
        raise spec.fault(cause, "circuit")
    readings = read_measurements(measured, len(spec.problem().ports))
    spec = _with_sweep(spec, readings)
    drawn = Built(netlist_of(spec), problem_with(spec, job.goals))
    with one_blas_thread():
        found = calibrate(spec, drawn, readings, job.fields, job.seed, job.progress)
        fault = find_fault(found)
        calibration = describe(found, is_explained=not fault)
    if fault:
        result = review_spec(spec, drawn.problem)
        note = "The design and its board are left as they were."
        violations = (*result.violations, Violation(MEASUREMENT, fault))
        result = replace(result, violations=violations, notes=(note, *result.notes))
    else:
        evidence = Evidence(found)
        job = replace(job, fields=found.fields)
        built, result = redesign(spec_as_found(spec, drawn, found.fit.values), job, evidence)
        result = with_advice(result, built, found, evidence)
    warnings = (*(text for reading in readings for text in reading.warnings), *result.warnings)
    return replace(result, calibration=calibration, warnings=tuple(dict.fromkeys(warnings)))


def _with_sweep(spec: Spec, readings: Sequence[Reading]) -> Spec:
    """A spec that names no frequency takes the measurement's."""
    netlist = spec.netlist()
    if spec.goals or spec.band or spec.sweep.band or netlist is None:
        return spec
    sweeps = [where_modelled(reading, data_span(netlist, spec.ports)).f for reading in readings]
    band = float(min(f[0] for f in sweeps)), float(max(f[-1] for f in sweeps))
    return spec.model_copy(update={"sweep": spec.sweep.model_copy(update={"band": band})})
