"""From a stored design to the files of its board."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from optsynth.errors import SpecError
from optsynth.flow.stored import review_spec
from optsynth.folders.ledger import DESIGN, MANIFEST, checksum_at, read_ledger
from optsynth.pcb import wording
from optsynth.pcb.assembly import assemble
from optsynth.pcb.connectors import CONNECTORS
from optsynth.pcb.coupons import draw_coupons
from optsynth.pcb.gerbers import format_gerbers
from optsynth.pcb.items import Pcb
from optsynth.pcb.kicad.project import project_files
from optsynth.pcb.lists import format_bom, format_placement
from optsynth.pcb.picture import draw_board
from optsynth.pcb.planning import BoardPlan, plan_board
from optsynth.pcb.routing import launch_frame
from optsynth.pcb.verdict import BoardVerdict, judge_board
from optsynth.result.records import format_touchstone
from optsynth.spec.model import Spec


@dataclass(frozen=True)
class MadeBoard:
    """`sections` are all that is said of it, by heading."""

    plan: BoardPlan
    pcb: Pcb
    verdict: BoardVerdict
    sections: dict[str, list[str]]

    def render_files(self) -> dict[str, bytes]:
        pcb, design = self.pcb, self.plan.design
        texts = {
            **project_files(pcb),
            "board.svg": draw_board(pcb),
            "board.txt": wording.format_notes(pcb.name, self.sections),
        }
        return {
            **{name: text.encode(errors="replace") for name, text in texts.items()},
            "gerbers.zip": format_gerbers(
                pcb, wording.format_notes(pcb.name, {"Order": self.sections["Order"]})
            ),
            "bom.csv": format_bom(pcb),
            "placement.csv": format_placement(pcb),
            f"board.s{design.netlist.ports}p": format_touchstone(design.f, self.verdict.s, pcb.name),
        }


def make_board(
    spec: Spec, connector: str = "sma", has_coupons: bool = False, was_failed: bool = False
) -> MadeBoard:
    """Raises SpecError for a spec that is no design yet, or that cannot be put on a board."""
    plan = plan_board(review_spec(spec, spec.problem()), CONNECTORS[connector])
    coupons = None
    if has_coupons:
        launch = plan.launch
        taken = [launch_frame(lead, launch).place(launch.apron) for lead in plan.leads]
        coupons = draw_coupons(plan.box, taken, launch, plan.centre)
    pcb, verdict = assemble(plan, coupons), judge_board(plan, was_failed)
    rows = wording.goal_rows(plan, verdict)
    sections = {
        "Order": wording.describe_order(pcb),
        "Ports": list(wording.describe_ports(plan, verdict)),
        "Power": wording.describe_power(pcb),
        "Coupons": wording.describe_coupons(coupons) if coupons else [],
        "Goals": wording.format_table([wording.GOAL_COLUMNS, *rows]) if rows else [],
        "Warnings": list(wording.find_warnings(plan, verdict)),
        "Verdict": [wording.state_verdict(plan, verdict)],
    }
    return MadeBoard(plan, pcb, verdict, sections)


def find_design(path: Path) -> Path:
    """The file itself, or the design in a result folder."""
    if not path.is_dir():
        return path
    if not (path / DESIGN).is_file():
        raise SpecError(
            f"{path}: has no {DESIGN}; give the folder that 'optsynth design' wrote, or one row of a batch"
        )
    return path / DESIGN


def was_failed(design: Path) -> bool:
    """Whether the run that wrote this very file failed it."""
    known = read_ledger(design.parent).checksums.get(design.name)
    if design.name != DESIGN or known is None or (known and checksum_at(design) not in known):
        return False
    with suppress(OSError, ValueError, AttributeError):
        return json.loads((design.parent / MANIFEST).read_bytes()).get("passed") is False
    return False
