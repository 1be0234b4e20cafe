"""Whether clingo can tell two programs apart by their shown atoms and costs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import clingo

# Past this many answer sets, some of each side are looked for in the other.
MOST_LISTED = 3000
MOST_SOUGHT = 30

# The shown atoms, and the costs that are not 0, each after its level.
AnswerSet = tuple[frozenset[clingo.Symbol], tuple[tuple[int, int], ...]]


class Shown(clingo.Observer):
    """For each symbol, the conditions on which it is shown."""

    def __init__(self) -> None:
        self.conditions: dict[clingo.Symbol, list[Sequence[int]]] = defaultdict(list)

    def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
        self.conditions[symbol].append([atom] if atom else [])

    def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
        self.conditions[symbol].append(list(condition))


class Ground:
    def __init__(self, program: str) -> None:
        self.control = clingo.Control(["0", "--eq=0", "--opt-mode=enum", "--warn=none"], logger=lambda *_: None)
        shown = Shown()
        self.control.register_observer(shown)
        self.control.add(program)
        self.control.ground([("base", [])])
        self.atoms: dict[clingo.Symbol, int] = {}
        with self.control.backend() as backend:
            for symbol, conditions in list(shown.conditions.items()):
                self.atoms[symbol] = backend.add_atom()
                for condition in conditions:
                    backend.add_rule([self.atoms[symbol]], condition)

    def answer_sets(self, most: int, assumptions: Sequence[int] = ()) -> list[AnswerSet]:
        found: list[AnswerSet] = []
        with self.control.solve(assumptions, yield_=True) as models:
            for model in models:
                costs = tuple(pair for pair in zip(model.priority, model.cost, strict=True) if pair[1])
                found.append((frozenset(model.symbols(shown=True)), costs))
                if len(found) == most:
                    break
        return found

    def count(self, most: int) -> int:
        """Up to `most`. That is much quicker than a list."""
        self.control.configuration.solve.models = most  # type: ignore[union-attr]
        self.control.solve()
        self.control.configuration.solve.models = 0  # type: ignore[union-attr]
        return int(self.control.statistics["summary"]["models"]["enumerated"])

    def showing(self, atoms: frozenset[clingo.Symbol]) -> set[AnswerSet] | None:
        """The answer sets that show just these atoms. None if they are too many."""
        if not atoms <= self.atoms.keys():
            return set()
        found = self.answer_sets(MOST_LISTED, [it if symbol in atoms else -it for symbol, it in self.atoms.items()])
        return set(found) if len(found) < MOST_LISTED else None


def differ(one: str, other: str, hints: Iterable[frozenset[clingo.Symbol]] = ()) -> bool:
    """True only with proof. `hints` are shown atoms to try. Raises RuntimeError if clingo refuses a program."""
    sides = [Ground(one), Ground(other)]
    counts = [side.count(MOST_LISTED) for side in sides]
    if counts[0] != counts[1]:
        return True
    if counts[0] < MOST_LISTED:
        return Counter(sides[0].answer_sets(MOST_LISTED)) != Counter(sides[1].answer_sets(MOST_LISTED))
    for atoms in [*hints, *(atoms for side in sides for atoms, _ in side.answer_sets(MOST_SOUGHT))]:
        own = [side.showing(atoms) for side in sides]
        if own[0] != own[1] and (None not in own or set() in own):
            return True
    return False
