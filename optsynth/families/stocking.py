"""Gives a drawn topology the parts that its targets name: generic chips, or stand-ins for a library's files."""

from dataclasses import replace
from functools import lru_cache

from optsynth.elements.expression import Name
from optsynth.errors import SpecError
from optsynth.families.matching.library import PartLibrary
from optsynth.families.targets import Targets
from optsynth.goals.topology import Topology
from optsynth.network.chip_limits import beyond_belief
from optsynth.network.components import LIMITS, from_stock, mount_chips, stock_of
from optsynth.network.netlist import Netlist, Variable

_LEAST_ROOM = 3.0  # the ratio of a variable's bounds, where it is moved to the end of what is made
_REMEMBERED = 32  # designs whose library is kept sorted: as many as a batch has in hand at once


def with_chips(netlist: Netlist, targets: Targets) -> Netlist:
    """Every R, L and C of a family's drawing, whoever drew it, as a part of the targets' components."""
    if targets.board is None:
        return netlist
    return mount_chips(netlist, targets.package_at(targets.centre), targets.components.ideal)


def stock_parts(topology: Topology, targets: Targets) -> Topology:
    """With each part's value held to what can be had. Raises SpecError for chips that are not believed."""
    netlist = topology.netlist
    has_reactances = any(element.kind in LIMITS for element in netlist.elements)
    library = library_of(targets) if has_reactances else None
    from_files = library.parts.keys() if library else ()
    for element in netlist.elements:
        if element.kind not in from_files and (cause := beyond_belief(element, targets.top)):
            raise SpecError(cause)
    netlist = from_stock(
        _within_reach(netlist, library), targets.components.series, targets.limits, from_files
    )
    topology = replace(topology, netlist=netlist)
    return library.offer_for(topology) if library else topology


@lru_cache(maxsize=_REMEMBERED)
def library_of(targets: Targets) -> PartLibrary | None:
    files = targets.components.library
    return PartLibrary(files, targets) if files else None


def _within_reach(netlist: Netlist, library: PartLibrary | None) -> Netlist:
    """With each free value in the range that is made. Stand-ins for a library's files get their usual Q."""
    variables, elements = {variable.name: variable for variable in netlist.variables}, []
    for element in netlist.elements:
        value = element.keys.get("value")
        if isinstance(value, Name) and (variable := variables[value.name]).min < variable.max:
            if library and (parts := library.parts.get(element.kind)):
                variables[value.name] = _within(variable, parts[0].value, parts[-1].value)
                element = element.with_keys(q=getattr(library.quality, element.kind))
            elif stock := stock_of(element):
                variables[value.name] = _within(variable, stock.least, stock.most)
        elements.append(element)
    return Netlist(tuple(elements), tuple(variables.values()))


def _within(variable: Variable, least: float, most: float) -> Variable:
    """Bounds that lie wholly outside this range are moved to its nearer end."""
    low, high = max(variable.min, least), min(variable.max, most)
    if low >= high and variable.min >= most:
        low, high = max(most / _LEAST_ROOM, least), most
    elif low >= high:
        low, high = least, min(least * _LEAST_ROOM, most)
    return replace(variable, start=min(max(variable.start, low), high), min=low, max=high)
