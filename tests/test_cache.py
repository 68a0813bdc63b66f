import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import platformdirs
import pytest

from optsynth.cache import Cache


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTSYNTH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_what_is_written_is_read_under_its_own_key(root):
    Cache("a", 1000).write("key", b"data")
    assert Cache("a", 1000).read("key") == b"data"
    assert Cache("a", 1000).read("other") is None
    assert Cache("b", 1000).read("key") is None


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such locks")
def test_of_those_who_want_an_entry_at_once_one_makes_it(root):
    def fetch(name):
        cache = Cache("a", 1000)
        with cache.making("key"):
            if cache.read("key") is None:
                time.sleep(0.2)
                cache.write("key", name)
            return cache.read("key")

    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(fetch, [b"x", b"y", b"z"]))) == 1
    assert len(list((root / "a").iterdir())) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other cache folders")
def test_it_lives_in_the_users_cache_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("OPTSYNTH_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    Cache("a", 1000).write("key", b"data")
    assert len(list((tmp_path / "optsynth" / "a").iterdir())) == 1


def test_switched_off_it_keeps_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("OPTSYNTH_CACHE", "off")
    cache = Cache("a", 1000)
    cache.write("key", b"data")
    assert cache.read("key") is None
    assert not list(tmp_path.iterdir())


def test_read_only_it_still_serves_what_it_has(root, monkeypatch):
    def refuse(*arguments, **keys):
        raise PermissionError  # file modes would not bind the superuser

    cache = Cache("a", 1000)
    cache.write("old", b"data")
    monkeypatch.setattr(tempfile, "NamedTemporaryFile", refuse)
    monkeypatch.setattr(os, "utime", refuse)
    cache.write("new", b"data")
    assert (cache.read("old"), cache.read("new")) == (b"data", None)


def test_a_file_in_place_of_its_folder_is_left_alone(root):
    root.write_text("mine")
    cache = Cache("a", 1000)
    cache.write("key", b"data")
    assert cache.read("key") is None
    assert root.read_text() == "mine"


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"?", lambda b: b * 2]
)
def test_a_damaged_entry_is_a_miss_and_can_be_replaced(root, damage):
    cache = Cache("a", 1000)
    cache.write("key", b"data")
    (path,) = (root / "a").iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.read("key") is None
    cache.write("key", b"data")
    assert cache.read("key") == b"data"


def test_another_users_entry_is_a_miss(root, monkeypatch):
    cache, me = Cache("a", 1000), os.geteuid()
    cache.write("key", b"data")
    monkeypatch.setattr(os, "geteuid", lambda: me + 1)
    assert cache.read("key") is None


def test_so_it_is_where_files_have_no_owner(root, monkeypatch, tmp_path):
    def become(user):
        monkeypatch.setattr(platformdirs, "user_data_dir", lambda name: tmp_path / user)

    cache = Cache("a", 1000)
    cache.write("unsigned", b"data")
    monkeypatch.delattr(os, "geteuid")
    become("me")
    cache.write("key", b"data")
    assert (cache.read("key"), cache.read("unsigned")) == (b"data", None)
    become("another")
    assert cache.read("key") is None
    become("me")
    assert cache.read("key") == b"data"


def test_it_is_bounded_and_drops_what_was_used_longest_ago(root):
    cache = Cache("a", 3500)
    for age, key in enumerate("abc"):
        cache.write(key, key.encode() * 1000)
        os.utime(max((root / "a").iterdir(), key=lambda path: path.stat().st_mtime), (age, age))
    cache.read("a")
    cache.write("d", b"d" * 1000)
    assert [key for key in "abcd" if cache.read(key)] == ["a", "c", "d"]


def test_trimming_removes_only_its_own_files(root):
    (root / "a" / "folder").mkdir(parents=True)
    (root / "a" / "notes.txt").write_text("mine" * 1000)
    cache = Cache("a", 1500)
    for key in "abc":
        cache.write(key, b"x" * 1000)
    assert (root / "a" / "notes.txt").exists()
    assert sum(cache.read(key) is not None for key in "abc") == 1


SHARING = """
import sys
from optsynth.cache import Cache
cache = Cache("a", 300_000)
for n in range(200):
    cache.write(str(n % 5), sys.argv[1].encode() * 100_000)
    assert cache.read(str((n - 1) % 5)) in (None, b"x" * 100_000, b"y" * 100_000)
"""


def test_two_processes_share_it_without_harm(root):
    runs = [subprocess.Popen([sys.executable, "-c", SHARING, x], cwd=Path(__file__).parents[1]) for x in "xy"]
    assert [run.wait() for run in runs] == [0, 0]
    assert 0 < sum(path.stat().st_size for path in (root / "a").iterdir()) <= 300_000
