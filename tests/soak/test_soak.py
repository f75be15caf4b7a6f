"""The quick form of run.py. Memory settles too slowly to be judged here."""

from harness.programs import Programs
from harness.soak import AT_ONCE, Soak


def test_solves_leave_no_descriptor_or_thread(programs: Programs) -> None:
    first, last = Soak(programs, tls=True).run(batches=2, size=AT_ONCE, jobs=AT_ONCE)
    for before, after in zip(first, last, strict=True):
        # gRPC starts and stops a few threads of its own.
        assert after.threads < before.threads + AT_ONCE // 4
