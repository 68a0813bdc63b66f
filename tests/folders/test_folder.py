"""One run's files in place of another's, whatever the user, a failure or a kill does in between."""

import errno
import json
import os
import shutil
from itertools import count
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optsynth.errors import SpecError
from optsynth.folders import moving
from optsynth.folders.folder import ResultFolder
from optsynth.folders.ledger import LEDGER, FolderKind
from optsynth.folders.locking import locked

NAMES = ("design.yaml", "layout.gbr", "response.s2p", "inputs/a.s1p")


def run_files(tag, *names):
    record = {"format": 1, "version": "0.1.0", "passed": True, "files": names, "tag": tag}
    return {**{name: f"{tag} {name}".encode() for name in names}, "result.json": json.dumps(record).encode()}


def write(folder, files, *inputs):
    ResultFolder(folder, FolderKind.SINGLE, inputs).write(files)


def put(folder, files):
    """As the user does, or a release without a ledger."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != LEDGER)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def visible(folder):
    return {name: text for name, text in contents(folder).items() if not name.startswith((".", "kept-"))}


def test_an_earlier_runs_files_go_and_the_users_own_stay(tmp_path):
    write(tmp_path, run_files("old", "response.s4p", "inputs/a.s1p", "design.yaml"))
    put(tmp_path, mine := {"response.s3p": b"mine", ".writing-notes/a": b"mine"})
    write(tmp_path, new := run_files("new", "response.s2p", "design.yaml"))
    assert contents(tmp_path) == new | mine


def test_a_changed_file_is_kept_and_a_changed_measurement_stays(tmp_path):
    write(tmp_path, run_files("old", *NAMES))
    put(tmp_path, {"layout.gbr": b"edited", "inputs/a.s1p": b"measured again"})
    write(tmp_path, new := run_files("new", "design.yaml"))
    assert contents(tmp_path) == new | {"kept-1/layout.gbr": b"edited", "inputs/a.s1p": b"measured again"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
@pytest.mark.parametrize("moves", range(7))
def test_a_failure_at_any_move_leaves_the_earlier_results_whole(tmp_path, monkeypatch, failure, moves):
    write(tmp_path, old := run_files("old", "a", "b"))
    put(tmp_path, edit := {"b": b"edited"})
    ledger, calls, replace = (tmp_path / LEDGER).read_bytes(), count(), os.replace

    def failing(source, target):
        if next(calls) == moves:
            raise failure
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises((KeyboardInterrupt, SpecError)):
        write(tmp_path, run_files("new", "a", "c"))
    assert contents(tmp_path) == old | edit
    assert (tmp_path / LEDGER).read_bytes() == ledger


@pytest.mark.parametrize("earlier", [write, put], ids=["with a ledger", "without"])
def test_a_kill_at_any_moment_leaves_nothing_stale_and_loses_nothing(tmp_path, monkeypatch, earlier):
    """A kill leaves the folder as it stands, so each copy of it between two steps is such a case."""
    folder, moments, copying = tmp_path / "out", [], []
    earlier(folder, old := run_files("old", *NAMES))
    put(folder, edit := {"response.s2p": b"edited"})

    def watched(step):
        def copy_and_step(*arguments, **options):
            if not copying:
                copying.append(True)
                moments.append(shutil.copytree(folder, tmp_path / str(len(moments))))
                copying.clear()
            return step(*arguments, **options)

        return copy_and_step

    with monkeypatch.context() as patch:
        for name in ("replace", "mkdir", "unlink", "rmdir"):
            patch.setattr(os, name, watched(getattr(os, name)))
        write(folder, new := run_files("new", "design.yaml", "layout.svg"))
    assert len(moments) > 15
    precious = old | edit if earlier is put else edit
    left = {"inputs/a.s1p": old["inputs/a.s1p"]} if earlier is put else {}
    for moment in moments:
        assert "result.json" not in visible(moment) or visible(moment) in (old | edit, new | left)
        last = run_files("last", "design.yaml")
        ResultFolder(moment, FolderKind.SINGLE).check(last)
        write(moment, last)
        assert visible(moment) == last | left
        assert sorted(contents(moment).values()) == sorted([*last.values(), *precious.values()])
        assert not list(moment.glob(".writing-*"))


@pytest.mark.parametrize("since", [{}, run_files("run again")], ids=["last", "followed by another"])
def test_what_a_killed_run_without_a_ledger_left_is_cleared_up(tmp_path, since):
    put(tmp_path, {"layout.gbr": b"stale", ".writing-x/old0": b"perhaps edited", ".writing-x/new0": b"ours"})
    put(tmp_path, since)
    write(tmp_path, new := run_files("new", "design.yaml"))
    assert visible(tmp_path) == new and not (tmp_path / ".writing-x").exists()
    assert contents(tmp_path / "kept-1") == since | {"layout.gbr": b"stale", "old0": b"perhaps edited"}


@given(st.lists(st.tuples(st.sampled_from(["run", "edit", "delete"]), st.sets(st.sampled_from(NAMES)))))
def test_no_order_of_runs_and_edits_loses_an_edit(tmp_path_factory, steps):
    folder, mine = tmp_path_factory.mktemp("steps"), set()
    for number, (action, names) in enumerate(steps):
        if action == "run":
            write(folder, files := run_files(number, *sorted(names)))
            others = {text for name, text in contents(folder).items() if files.get(name) != text}
            assert files.items() <= contents(folder).items() and others == mine
            continue
        mine -= {contents(folder).get(name) for name in names}
        for name in names:
            (folder / name).unlink(missing_ok=True)
        if action == "edit":
            put(folder, edits := {name: f"mine {number} {name}".encode() for name in names})
            mine |= set(edits.values())


def test_an_input_is_neither_overwritten_nor_ever_removed(tmp_path):
    write(tmp_path, old := run_files("old", "design.yaml", "load.s1p"))
    with pytest.raises(SpecError, match=r"design\.yaml: is an input"):
        write(tmp_path, run_files("new", "design.yaml"), tmp_path / "design.yaml")
    assert contents(tmp_path) == old
    write(tmp_path, run_files("new", "design.yaml"), tmp_path / "load.s1p")
    write(tmp_path, run_files("later", "design.yaml"))
    assert (tmp_path / "load.s1p").read_bytes() == old["load.s1p"]


def test_a_measurement_that_equals_our_copy_does_not_become_ours(tmp_path):
    files = run_files("old", "inputs/a.s1p")
    put(tmp_path, {"inputs/a.s1p": files["inputs/a.s1p"]})
    write(tmp_path, files)
    write(tmp_path, run_files("new"))
    assert (tmp_path / "inputs/a.s1p").exists()


def test_a_measurement_that_a_release_listed_as_its_own_stays_the_users(tmp_path):
    measurement = (tmp_path / "inputs/a.s1p").resolve()
    put(tmp_path, run_files("old", *NAMES) | {"design.yaml": f"file: {measurement.as_posix()}".encode()})
    with pytest.raises(SpecError, match=r"a\.s1p: would be replaced"):
        ResultFolder(tmp_path, FolderKind.SINGLE).check(run_files("new", *NAMES))
    write(tmp_path, run_files("new"))
    assert measurement.exists()


def test_an_edited_list_of_files_removes_nothing_outside_the_folder(tmp_path):
    write(tmp_path / "out", files := run_files("old", "a"))
    put(tmp_path, {"precious": files["a"]})
    ledger = tmp_path / "out" / LEDGER
    ledger.write_text(ledger.read_text().replace('"a"', '"../precious"'))
    put(
        tmp_path / "out",
        {"result.json": run_files("", "../precious", "inputs/../../precious")["result.json"]},
    )
    write(tmp_path / "out", run_files("new"))
    assert (tmp_path / "precious").exists()


@pytest.mark.parametrize("text", [b"", b"[]", b'{"checksums": 1}', b"\xff"])
def test_a_damaged_ledger_costs_no_file(tmp_path, text):
    write(tmp_path, old := run_files("old", "layout.gbr"))
    put(tmp_path, {LEDGER: text})
    write(tmp_path, new := run_files("new"))
    assert contents(tmp_path) == new | {f"kept-1/{name}": content for name, content in old.items()}


def test_nothing_is_changed_or_removed_through_a_link(tmp_path):
    out, lab = tmp_path / "out", tmp_path / "lab"
    write(out, run_files("old", *NAMES))
    shutil.move(out / "inputs", lab)
    shutil.move(out / "design.yaml", lab)
    (out / "inputs").symlink_to(lab)
    (out / "design.yaml").symlink_to(lab / "design.yaml")
    before = contents(lab)
    (tmp_path / "alias").symlink_to(out)
    write(tmp_path / "alias", run_files("new", "design.yaml"))
    assert contents(lab) == before
    assert (out / "kept-1/design.yaml").is_symlink() and not (out / "layout.gbr").exists()


def test_our_file_is_known_by_another_spelling(tmp_path):
    write(tmp_path, run_files("old", "inputs/Ant.s1p"))
    if not (tmp_path / "inputs/ant.s1p").exists():  # one file with two names, as where case is ignored
        os.link(tmp_path / "inputs/Ant.s1p", tmp_path / "inputs/ant.s1p")
    new = run_files("new", "inputs/ant.s1p")
    ResultFolder(tmp_path, FolderKind.SINGLE).check(new)
    write(tmp_path, new)
    assert contents(tmp_path) == new


@pytest.mark.parametrize("tries", [2, 99], ids=["by a virus scanner", "by the user"])
def test_a_file_that_is_held_open_as_on_windows(tmp_path, monkeypatch, tries):
    def refusing(step):
        calls = count()

        def refuse_or_step(source, target):
            if Path(source) == tmp_path / "layout.gbr" and next(calls) < tries:
                raise PermissionError(errno.EACCES, "in use", source)
            step(source, target)

        return refuse_or_step

    write(tmp_path, old := run_files("old", *NAMES))
    monkeypatch.setattr(moving, "_PAUSES", (0, 0, 0))
    monkeypatch.setattr(os, "rename", refusing(os.rename))
    monkeypatch.setattr(os, "replace", refusing(os.replace))
    new = run_files("new", "design.yaml")
    if tries == 2:
        write(tmp_path, new)
    else:
        with pytest.raises(SpecError, match=r"layout\.gbr: is open in another program"):
            ResultFolder(tmp_path, FolderKind.SINGLE).check(new)
    assert contents(tmp_path) == (new if tries == 2 else old)


def test_a_second_run_waits_and_then_gives_up(tmp_path):
    with locked(tmp_path), pytest.raises(SpecError, match="another run is writing"), locked(tmp_path, 0.1):
        pass
    with locked(tmp_path):
        pass


@pytest.mark.parametrize(("file", "folder"), [("out", "out/deeper"), ("inputs", ".")])
def test_a_file_in_a_folders_place_is_named(tmp_path, file, folder):
    (tmp_path / file).write_text("x")
    with pytest.raises(SpecError, match=f"{file}: is a file"):
        write(tmp_path / folder, run_files("new", *NAMES))
