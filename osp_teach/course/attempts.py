"""Judge the answers in one hand-in, restarting its process after anything that stops it."""

import time
from typing import Any

from osp_teach.course.checking import Result, WrongAnswer, evaluate, raised
from osp_teach.course.handins import HandIn, Statement
from osp_teach.course.material import chapters
from osp_teach.course.notebooks import Exercise
from osp_teach.course.sandbox import Limits, Raised, Sandbox, Stopped

SET_UP_SECONDS = 300  # the course's own imports do not count against the student
PATIENCE = 5  # stops, or time limits' worth of waiting, after which only definitions are run


class Attempt:
    """A running hand-in. The checks stay in this process, and call its answers from here."""

    def __init__(self, hand_in: HandIn, exercises: list[Exercise], limits: Limits) -> None:
        self.limits = limits
        self.statements, self.invalid = hand_in.program()
        self.problems = list(self.invalid.values())
        self.renamed = hand_in.checked_functions()
        openings = (chapters()[chapter][0] for chapter in sorted({e.chapter for e in exercises}))
        self.set_up = [c.source for cells in openings for c in cells if c.cell_type == "code"]
        self.sandbox: Sandbox | None = None
        self.struck: set[Statement] = set()
        self.stops = 0

    def judge(self, exercise: Exercise) -> Result:
        """The course's verdict on the hand-in's answer to ``exercise``."""
        names = [exercise.function, self.renamed.get(exercise.id)]
        sandbox = self._running()
        seconds_left = self.limits.seconds

        def answer(*args: Any, **kwargs: Any) -> Any:
            nonlocal seconds_left
            start = time.monotonic()
            try:
                return sandbox.ask("call", names, args, kwargs, seconds=seconds_left)
            except Raised as error:
                if str(error).startswith("NotImplementedError"):
                    raise NotImplementedError from None
                raise raised(str(error)) from None
            except Stopped as reason:
                self.problems.append(f"exercise {exercise.number} {reason}")
                raise WrongAnswer(f"Your function {reason}.") from None
            finally:
                seconds_left -= time.monotonic() - start

        result = evaluate(exercise.id, answer)
        for cell, fault in self.invalid.items():
            if result.status == "not attempted" and f"def {exercise.function}" in cell.source:
                return Result(exercise.id, "not yet", f"Your {fault}")
        return result

    def close(self) -> None:
        if self.sandbox is not None:
            self.sandbox.close()

    def _running(self) -> Sandbox:
        while self.sandbox is None or self.sandbox.closed:
            self.sandbox = Sandbox(self.limits.megabytes)
            try:
                self.sandbox.ask("run", "\n".join(self.set_up), seconds=SET_UP_SECONDS)
            except (Raised, Stopped) as error:
                raise ValueError(f"The course's own set-up cell failed: {error}.") from None
            self._run_statements(self.sandbox)
        return self.sandbox

    def _run_statements(self, sandbox: Sandbox) -> None:
        """Run the notebook, striking out each statement that fails for good."""
        queue, retried = [s for s in self.statements if s not in self.struck], set()
        start = time.monotonic()
        for statement in queue:
            # However many faults a notebook has, grading it must end.
            spent = self.stops + (time.monotonic() - start) / self.limits.seconds
            if spent >= PATIENCE * (2 if statement.is_definition else 1):
                self._strike(statement, "was skipped, after too many slow or crashing cells")
                continue
            try:
                sandbox.ask("run", statement.source, seconds=self.limits.seconds)
            except Raised as error:
                if str(error).startswith("NameError") and statement not in retried:
                    retried.add(statement)
                    queue.append(statement)  # its cell may have been moved above one that it needs
                else:
                    self._strike(statement, f"raised {error}")
            except Stopped as reason:
                self._strike(statement, str(reason))
                self.stops += 1
                return

    def _strike(self, statement: Statement, reason: str) -> None:
        self.struck.add(statement)
        self.problems.append(f"{statement.place} {reason}")
