import pytest

from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import Netlist
from optsynth.optimise import contest
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings
from tests.building import spec_of


def test_a_topology_that_a_wider_search_improves_stands_once(monkeypatch):
    ratios = {1: {"a": 1.2, "b": 1.25, "c": 1.3, "d": 1.35}, 3: {"a": 1.1, "b": 1.11, "c": 1.3, "d": 1.35}}

    def explore(search, topologies, effort=1):
        return [Solution(topology, {}, ratios[effort][topology.label]) for topology in topologies]

    monkeypatch.setattr(contest, "explore", explore)
    monkeypatch.setattr(contest, "finish", lambda search, solution: solution)
    problem = spec_of(band="1 GHz", circuit={"type": "match"}).problem()
    topologies = [Topology(label, Netlist((), ())) for label in "abcd"]
    found = contest.Contest(Search(problem, SearchSettings()), topologies, only_size=True).conclude()
    assert [solution.topology.label for solution in found] == list("abcd")
    assert [solution.error_ratio for solution in found] == pytest.approx([1.1, 1.11, 1.3, 1.35])


def test_a_size_does_not_lose_to_one_that_has_yet_to_be_snapped(monkeypatch):
    explored, snapped = {"small": 3.0, "large": 0.5}, {"small": 11.0, "large": 4.0}
    monkeypatch.setattr(
        contest, "explore", lambda search, ts, effort=1: [Solution(t, {}, explored[t.label]) for t in ts]
    )
    monkeypatch.setattr(
        contest, "finish", lambda search, s: Solution(s.topology, {}, snapped[s.topology.label])
    )
    search = Search(spec_of(band="1 GHz", circuit={"type": "match"}).problem(), SearchSettings())
    small, large = (contest.Contest(search, [Topology(label, Netlist((), ()))], False) for label in explored)
    assert large.beats(small)
