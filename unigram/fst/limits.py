"""How large a machine may grow. The defaults refuse one that explodes well within 2 GB."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from unigram.errors import LimitError, Place
from unigram.limiting import current_limits

MAX_STATES = 500_000
MAX_RULE_STATES = 100_000
_ARCS_PER_STATE = 20
_MEMBERS_PER_ARC = 10
_HINT = "simplify it, or raise the limit with --max-states or unigram.limits(max_states=...)"

_is_in_rule = ContextVar("in a rule", default=False)


class Room(NamedTuple):
    """What one construction may use. `members` are the states within states that are sets."""

    states: int
    arcs: int
    members: int

    def check(self, states: int = 0, arcs: int = 0, members: int = 0) -> None:
        if states > self.states:
            raise too_large(f"the transducer would have more than {self.states:,} states")
        if arcs > self.arcs:
            raise too_large(f"the transducer would have more than {self.arcs:,} arcs")
        if members > self.members:
            raise too_large("the transducer's states would take too much memory")


def room() -> Room:
    chosen = current_limits().max_states
    arcs = _ARCS_PER_STATE * (chosen or MAX_RULE_STATES)
    states = chosen or (MAX_RULE_STATES if _is_in_rule.get() else MAX_STATES)
    return Room(states, arcs, _MEMBERS_PER_ARC * arcs)


def too_large(message: str) -> LimitError:
    return LimitError(message, hint=_HINT)


@contextmanager
def building(what: str, place: Callable[[], Place], is_rule: bool = True) -> Iterator[None]:
    """Blame `what` if a construction inside grows too large. A rule has less room."""
    token = _is_in_rule.set(is_rule)
    try:
        yield
    except LimitError as error:
        if error.place or error.hint != _HINT:
            raise
        raise LimitError(f"{what}: {error.message}", place(), _HINT) from None
    finally:
        _is_in_rule.reset(token)
