"""A fixed file is as open and as private as it was, or it is left alone."""

import os
import resource
import stat
import struct
import subprocess

import pytest
from harness import PROGRAM, lastmile

BROKEN, FIXED = "=ABS(A1\n", "=ABS(A1)\n"
ACL = "system.posix_acl_access"
OTHER_USER, OTHER_GROUP = 4321, 8765
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "a.csv").write_text(BROKEN)
    return path


def let_another_user_read(path):
    entries = [(1, 6, -1), (2, 4, OTHER_USER), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path, ACL, acl)
    except OSError:
        pytest.skip("this file system has no ACLs")
    return os.getxattr(path, ACL)


@as_root
def test_the_owner_and_the_group_are_kept(table):
    os.chown(table, OTHER_USER, OTHER_GROUP)
    assert lastmile("check", "--fix", table).returncode == 0
    found = table.stat()
    assert (table.read_text(), found.st_uid, found.st_gid) == (FIXED, OTHER_USER, OTHER_GROUP)


@as_root
def test_a_file_that_would_change_hands_is_left_alone(table):
    os.chown(table, OTHER_USER, OTHER_GROUP)
    command = ["setpriv", "--bounding-set=-chown", PROGRAM, "check", "--fix", table]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, table.read_text()) == (2, BROKEN)
    assert "another user's" in done.stderr and list(table.parent.iterdir()) == [table]


def test_the_acl_is_kept(table):
    acl = let_another_user_read(table)
    assert lastmile("check", "--fix", table).returncode == 0
    assert (table.read_text(), os.getxattr(table, ACL)) == (FIXED, acl)


def test_hard_links_are_not_split(table, tmp_path):
    os.link(table, tmp_path / "twin")
    done = lastmile("check", "--fix", table)
    assert (done.returncode, table.read_text()) == (2, BROKEN)
    assert "hard links" in done.stderr


def test_a_copy_of_a_private_file_is_private(table, tmp_path):
    table.chmod(0o600)
    assert lastmile("check", "--output", tmp_path / "copy", table).returncode == 0
    assert stat.S_IMODE((tmp_path / "copy").stat().st_mode) == 0o600


def test_a_pipe_is_written_into_and_not_replaced(table, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    assert lastmile("check", "--output", pipe, table).returncode == 0
    assert os.read(reader, 100).decode() == FIXED and pipe.is_fifo()
    os.close(reader)


def test_running_out_of_memory_is_an_error_and_no_crash(table):
    def little_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (150 << 20, 150 << 20))

    table.write_text("".join(f"={row}+A1\n" for row in range(3_000_000)))
    done = lastmile("check", "--fix", "--threads", "1", table, preexec_fn=little_memory)
    assert done.returncode == 2 and "not enough memory" in done.stderr
