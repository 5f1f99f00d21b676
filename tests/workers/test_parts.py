"""The runner and the journal on their own."""

import json
import math
import os
import random
import signal
import struct
from contextlib import closing

import psutil
import pytest

from owopt import InputError
from owopt.workers.journal import decoded, encoded, holding, journal_path
from owopt.workers.local import LocalRunner
from owopt.workers.parts import mapped, using


@pytest.fixture
def two_workers():
    with closing(LocalRunner(2)) as runner, using(runner=runner):
        yield


def test_a_dead_workers_part_is_done_again_elsewhere_on_one_thread(two_workers, tmp_path):
    def square(number):
        if number == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return number**2, os.getpid(), os.environ["NUMBA_NUM_THREADS"], os.environ["OPENBLAS_NUM_THREADS"]

    tallies = []
    squares, processes, *threads = zip(*mapped(square, range(12), tallies.append), strict=True)
    assert (tmp_path / "died").exists()
    assert list(squares) == [number**2 for number in range(12)]
    assert tallies == list(range(1, 13))
    assert os.getpid() not in processes
    assert {*threads[0], *threads[1]} == {"1"}


def test_a_part_that_kills_every_worker_ends_the_run(two_workers):
    with pytest.raises(InputError, match="died 3 times"):
        mapped(os._exit, [1], print)


@pytest.mark.skipif(os.name != "posix", reason="the signals are those of POSIX")
def test_ctrl_c_does_not_disturb_a_worker_that_is_starting(two_workers, capfd):
    others, signalled = set(psutil.Process().children()), set()

    class Interrupting:
        """It is packed just after the part before it has started the workers."""

        def __reduce__(self):
            for child in set(psutil.Process().children()) - others - signalled:
                if "popen_loky" in " ".join(child.cmdline()):
                    child.send_signal(signal.SIGINT)
                    signalled.add(child)
            return int, ()

    parts = [0, *(Interrupting() for _ in range(3))]
    processes = mapped(lambda _: os.getpid(), parts, lambda done: None)
    assert len(signalled) == 2
    assert set(processes) <= {child.pid for child in signalled}
    assert "Traceback" not in capfd.readouterr().err
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, ())


def test_every_number_comes_back_exactly_from_strict_json():
    chance = random.Random(0)
    numbers = [*struct.unpack("2000d", chance.randbytes(16000)), math.inf, -math.inf, math.nan, -0.0, 3]
    text = encoded({"numbers": numbers})
    json.loads(text, parse_constant=pytest.fail)
    assert repr(decoded(text)["numbers"]) == repr(numbers)


def test_a_journal_cut_at_any_byte_keeps_its_whole_lines_and_takes_more(tmp_path):
    folder = tmp_path / "run"
    with holding(folder) as journal:
        journal.carry_on(lambda: "inputs")
        journal.add("", "a", 1)
        journal.add("", "b", 2)
    whole = journal_path(folder).read_bytes()
    for end in range(len(whole) + 1):
        journal_path(folder).write_bytes(whole[:end])
        with holding(folder) as journal:
            journal.carry_on(lambda: "inputs")
            journal.add("", "c", 3)
        with holding(folder) as journal:
            journal.carry_on(lambda: "inputs")
            found = [result for part in "abc" if (result := journal.earlier("", part))]
        assert found == [*[1, 2][: whole[:end].count(b"\n")], 3]


def test_a_damaged_journal_is_refused_and_kept(tmp_path):
    journal_path(tmp_path / "run").write_text("[1]\n")
    with pytest.raises(InputError, match="line 1: is damaged"), holding(tmp_path / "run") as journal:
        journal.carry_on(str)
    assert journal_path(tmp_path / "run").read_text() == "[1]\n"
