"""Programs that grow in one direction, to find work that is not linear."""

from collections.abc import Callable


def parts(size: int, template: str, separator: str = " ") -> str:
    """`{0}` in the template is the part's number, and `{1}` the next number."""
    return separator.join(template.format(number, number + 1) for number in range(size))


SHAPES: dict[str, Callable[[int], str]] = {
    "deep term": lambda n: f"p({'f(' * n}a{')' * n}). q(X) :- p(f(X)).",
    "deep group": lambda n: f"a. h :- {'(a, (b v ' * (n // 20)}a{'))' * (n // 20)}.",
    "long list": lambda n: f"p([{parts(n, '{0}', ',')}]). q(H) :- p([H|_]).",
    "long sum": lambda n: f"p(1). q({parts(n, 'X', '+')}) :- p(X).",
    "long string": lambda n: f'p("{"word " * n * 10}").',
    "wide atom": lambda n: f"p({parts(n, '{0}', ',')}). q({parts(n, 'X{0}', ',')}) :- p({parts(n, 'X{0}', ',')}).",
    "pool": lambda n: f"p({parts(n, '{0}', ';')}). q(X) :- p(X).",
    "ground body": lambda n: f"{parts(n, 'b{0}.')} h :- {parts(n, 'b{0}', ', ')}.",
    "body on one variable": lambda n: f"{parts(n, 'b{0}(1).')} h(X) :- {parts(n, 'b{0}(X)', ', ')}.",
    "chain join": lambda n: f"e(1,1). h(X0) :- {parts(n, 'e(X{0},X{1})', ', ')}.",
    "tests": lambda n: f"p(-1). h(X) :- p(X), {parts(n, 'X != {0}', ', ')}.",
    "alternatives": lambda n: f"b0(1). h(X) :- {parts(n, 'b{0}(X)', ' v ')}.",
    "disjunctions": lambda n: f"{parts(n, 'a{0}(1).')} h(X) :- {parts(n, '(a{0}(X) v b{0}(X))', ', ')}.",
    "conjunctive head": lambda n: f"b(1). ({parts(n, 'h{0}(X)', ', ')}) :- b(X).",
    "disjunctive head": lambda n: f"{parts(n, 'h{0}', ' | ')}.",
    "head of conjunctions": lambda n: f"{parts(n, '(a{0}, b{0})', ' | ')}.",
    "choice": lambda n: f"{{ {parts(n, 'c{0}', '; ')} }}. {parts(n, ':- c{1}.')}",
    "aggregate": lambda n: f"{parts(n, 'b{0}.')} h :- #count {{ {parts(n, '{0} : b{0}', '; ')} }} > 1.",
    "predicate chain": lambda n: f"p0(1). {parts(n, 'p{1}(X) :- p{0}(X).')}",
    "predicate cycle": lambda n: f"p{n}(1). {parts(n, 'p{0}(X) :- p{1}(X).')} p{n}(X) :- p0(X).",
    "ground rules": lambda n: f"p({n}). {parts(n, 'p({0}) :- p({1}).')}",
    "path": lambda n: f"r(0). {parts(n, 'e({0},{1}).')} r(Y) :- r(X), e(X,Y).",
    "game": lambda n: f"{parts(n, 'e({0},{1}).')} w(X) :- e(X,Y), not w(Y).",
    "comments": lambda n: parts(n, "% note {0}\n") + "a.",
}
