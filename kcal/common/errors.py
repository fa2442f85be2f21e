"""The two ways in which kcal fails: bad input (exit 2) and a failed computation (exit 1)."""

from collections.abc import Iterable
from difflib import get_close_matches


class KcalError(Exception):
    """Any failure that kcal explains in one line, with its cause and remedy."""


class InputError(KcalError, ValueError):
    """The input is impossible, ambiguous or outside a stated range."""


class TooLarge(InputError):
    """The model is beyond the stated limit, or beyond this machine's free memory."""


class TooNew(InputError):
    """A file is in a format of a later release."""


class SolveError(KcalError, RuntimeError):
    """The input was sound, but the computation did not reach a checked answer."""


class KcalWarning(UserWarning):
    """Something about a result that its user should act on: what the command prints after `warning:`."""


def cause_of(failure: object) -> str:
    """An error or a warning without its remedy, which always follows a semicolon; to quote it in another."""
    return str(failure).partition(";")[0]


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, suggesting the nearest one."""
    choices = list(choices)
    folded = {choice.lower(): choice for choice in choices}
    near = get_close_matches(str(name).lower(), folded, n=1, cutoff=0.5)
    hint = f"did you mean '{folded[near[0]]}'? " if near else ""
    return InputError(f"unknown {kind} {name!r}: {hint}(known: {', '.join(choices) or 'none'})")


def require_known(kind: str, names: Iterable[str], choices: Iterable[str]) -> None:
    """Raise `unknown` for the first of `names` that is not among `choices`."""
    choices = list(choices)
    for name in names:
        if name not in choices:
            raise unknown(kind, name, choices)
