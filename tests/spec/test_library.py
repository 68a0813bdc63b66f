"""Makers' folders, as they are shipped."""

import pickle

import numpy as np
import pytest

import optsynth
from optsynth.errors import SpecError
from optsynth.families.matching.library import PartLibrary
from optsynth.spec.reading import load

SPEC = """\
band: [910 MHz, 930 MHz]
substrate: {er: 4.3, tand: 0.02, height: 0.8 mm}
ports: [50 ohm, 25 ohm]
circuit: {type: match, library: kit, max_elements: 2}
goals: [{use: match, return_loss: 10 dB}]
"""
F = np.linspace(0.5e9, 2e9, 31)


def part(henry=0.0, farad=np.inf, f=F, pad=0.0, one_way=False):
    """In series between two pads."""
    omega = 2 * np.pi * f
    z, y = (0.1 + 1j * (omega * henry - 1 / (omega * farad))) / 50, 50j * omega * pad
    a, c = 1 + z * y, y * (2 + z * y)
    s11, s21 = (z - c) / (2 * a + z + c), 2 / (2 * a + z + c)
    terms = np.stack([s11, s21, s21 * (not one_way), s11 * (not one_way)], axis=1).view(float)
    return "# Hz S RI R 50\n" + "\n".join(" ".join(map(str, row)) for row in np.column_stack([f, terms]))


@pytest.fixture
def kit(write):
    write(part(farad=3.3e-12), "kit/caps/GRM/part.S2P")
    write(part(henry=4.3e-9), "kit/coils/part.S2P")
    for number in range(86):
        write(part(henry=330e-9, f=F / (3 + number)), f"kit/coils/large/{number}.s2p")
    write(part(henry=1e-9, one_way=True), "kit/coils/forward.s2p")
    write(part(farad=1e-12, f=np.append(1, F + 1e9)), "kit/caps/from-dc.s2p")
    for name in ("sheet.pdf", "caps/broken.s2p", "caps/broken too.s2p", "__MACOSX/._part.S2P", ".git/x.s2p"):
        write(b"%PDF\0\1", f"kit/{name}")
    for name in ("design.yaml", "result.json", "inputs/old.s2p"):
        write(part(henry=2e-9), f"kit/results/{name}")
    return write(SPEC)


@pytest.mark.parametrize("library", ["kit", "[kit/caps, kit/coils]", "[kit, kit/coils, kit/coils/part.S2P]"])
def test_each_cause_gives_one_warning(kit, write, library):
    spec = pickle.loads(pickle.dumps(load(kit, [f"circuit.library={library}"])))
    assert [data.path.parent.name for data in spec.family.library] == ["GRM", "coils"]
    unread, gap, one_way, short = spec.warnings
    assert "broken too.s2p, broken.s2p: unreadable" in unread and "not a text file" in unread
    assert "from-dc.s2p: has no data at 910 MHz" in gap
    assert "forward.s2p: S12 and S22 were never measured" in one_way
    assert "and 82 more: does not cover the band" in short
    assert spec.sweep_hz()[-1] > 1e9
    assert len(load(write(spec.to_yaml(), "again.yaml")).family.library) == 2


def test_a_link_back_to_the_folder_is_followed_once(kit):
    (kit.parent / "kit/caps/all").symlink_to(kit.parent / "kit")
    assert len(load(kit).family.library) == 2


@pytest.mark.parametrize(
    ("library", "cause"),
    [
        ("kit/coils/large", "holds no part to use.*82 more"),
        ("kit/__MACOSX", "holds no Touchstone file"),
        ("[kit/caps/broken.s2p]", "not a text file"),
        ("[kit/caps, kit/coil]", "did you mean 'coils'"),
    ],
)
def test_a_library_of_no_use_is_refused_in_one_line(kit, library, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        load(kit, [f"circuit.library={library}"])
    assert "\n" not in str(caught.value)


def test_skipped_parts_do_not_narrow_an_amplifiers_stability_goal(kit, write):
    write("# GHz S MA\n" + "".join(f"{f} 0.5 0 3 0 0.01 0 0.5 0\n" for f in (0.6, 1, 1.8)), "device.s2p")
    spec = load(kit, ["circuit.type=amplifier", "circuit.device=device.s2p"])
    assert spec.problem().goals[-1].band == (0.6e9, 1.8e9)


def test_pads_fit_or_are_warned_of_and_namesakes_stay_apart(kit, tmp_path):
    guessed, given = (
        optsynth.design(load(kit, overrides), fullwave=False) for overrides in ([], ["circuit.package=0603"])
    )
    assert [e["package"] for e in given.netlist.elements if e.kind == "touchstone"] == ["0603", "0603"]
    assert any("have 0402 pads" in warning for warning in guessed.warnings)
    assert not any("circuit.package" in warning for warning in given.warnings)
    assert all(any(text in warning for warning in given.warnings) for text in ("82 more", "GRM/part.S2P"))
    given.save(tmp_path / "out")
    (tmp_path / "kit").rename(tmp_path / "gone")
    again = optsynth.analyze(load(tmp_path / "out/design.yaml"))
    assert again.goals[0].worst == pytest.approx(given.goals[0].worst)


def test_a_large_capacitor_between_pads_is_nearly_a_short(write):
    write(part(henry=0.3e-9, farad=82e-12, pad=0.16e-12), "kit/c82p.s2p")
    write(part(henry=0.3e-9, farad=3.3e-12, pad=0.16e-12), "kit/c3.3p.s2p")
    spec = load(write(SPEC))
    (warning,) = PartLibrary(spec.family.library, spec.family.read_targets(spec.problem())).warnings
    assert "c82p.s2p: nearly a short" in warning
