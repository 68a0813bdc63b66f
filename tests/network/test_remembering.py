from optsynth.elements.expression import Name
from optsynth.network.netlist import Netlist, Variable
from optsynth.network.remembering import remembered
from tests.building import element


def test_only_the_same_design_in_the_same_setting_is_remembered():
    asked = remembered(lambda netlist, setting: object())
    netlist = Netlist(
        (element("resistor", "p1 p2", value=Name("r")),), (Variable("r", "ohm", 5.0, 1.0, 9.0),)
    )
    other = Netlist((element("inductor", "p1 p2", value=Name("r")),), netlist.variables)
    setting = []
    first = asked(netlist, setting)
    assert asked(netlist.starting_at({"r": 5.0}), setting) is first
    others = asked(netlist.starting_at({"r": 5.000001}), setting), asked(other, setting), asked(netlist, [])
    assert first not in others
