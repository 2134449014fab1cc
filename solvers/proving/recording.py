"""A search's proof, from its settings to the finished file."""

from pathlib import Path

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import check_writable, replacing
from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.solvers.proving.integers import IntegerProblem
from qapmodels.solvers.proving.journal import Journal, Mark, beside
from qapmodels.solvers.proving.settings import ProofSettings

LARGEST_VIPR = 12


def settings_for(problem: Problem, path: Path) -> ProofSettings:
    """Return the settings of a proof with this file name, or refuse it before any work."""
    check_writable(path)
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: a proof needs a regular file, not a device or a pipe")
    is_vipr = path.suffix.lower() == ".vipr"
    if is_vipr and (len(problem.locations) > LARGEST_VIPR or not problem.precision.step):
        raise InputError(
            f"{path}: a VIPR certificate takes whole costs and at most {LARGEST_VIPR} locations; "
            "for a proof of any problem, end the name in .proof"
        )
    if is_vipr and problem.square.rules:
        raise InputError(
            f"{path}: a VIPR certificate cannot hold pair rules or a limit on moves: "
            "end the name in .proof"
        )
    return ProofSettings(IntegerProblem.of(problem), is_linear=is_vipr)


class Recording:
    """A VIPR certificate is translated at the end, from a proof beside it."""

    def __init__(self, path: Path, settings: ProofSettings, resumed: Mark | None) -> None:
        self._path, self._settings = path, settings
        own_path = beside(path, ".proof") if settings.is_linear else path
        self.journal = Journal(own_path, settings, resumed)

    def finish(self, bound: float, assignment: Indices | None, *, may_resume: bool) -> Path | None:
        """Return the proof's path, or None if it could not be written."""
        claim = self._settings.integers.claim(bound)
        if not self.journal.finish(claim, () if assignment is None else assignment):
            return None
        if not self._settings.is_linear:
            return self._path
        from qapmodels.solvers.proving.vipr import write_vipr

        try:
            with replacing(self._path) as draft, draft.open("w", newline="\n") as file:
                write_vipr(self._settings.integers.problem, self.journal.path, file)
        except InputError as error:
            notices.warning("the certificate was not written: %s", error)
            return None
        finally:
            if not may_resume:
                self.journal.path.unlink()
        return self._path
