"""Copying the result of a unification out of the scratch table, into canonical form."""

from unigram.features.computed import Form
from unigram.features.terms import Bindings, Graph, Node, Ref, Term, numbered_ref
from unigram.features.types import ANY, Type
from unigram.features.unification import Mismatch


def freeze(root: Term, bindings: Bindings) -> Graph:
    """The structure under `root`. Parts that hold no reference are shared, not copied.

    Raises Mismatch if a computed value would contain itself.
    """
    if type(root) is Ref:
        holder = freeze((ANY, None, (root,), (0,)), bindings)  # type: ignore[arg-type]
        assert isinstance(holder.root, tuple)
        return Graph(holder.root[2][0], holder.shared)
    if type(root) is not tuple or not root[3]:
        return Graph(root)
    is_shared: dict[object, bool] = {}
    _count(root, bindings, is_shared, ())
    shared: list[Term] = []
    return Graph(_copy(root, bindings, is_shared, {}, shared), tuple(shared))


def is_cyclic(root: Node, bindings: Bindings) -> bool:
    """Whether some node under `root` contains itself."""
    is_open: dict[Ref, bool] = {}

    def visit(node: Node) -> bool:
        for position in node[3]:
            value, ref = node[2][position], None
            while type(value) is Ref:
                ref, value = value, bindings.get(value, ANY)
            if type(value) is not tuple or not value[3]:
                continue
            if ref is None:
                if visit(value):
                    return True
            elif ref not in is_open:
                is_open[ref] = True
                if visit(value):
                    return True
                is_open[ref] = False
            elif is_open[ref]:
                return True
        return False

    return visit(root)


def _count(
    node: Node, bindings: Bindings, is_shared: dict[object, bool], computing: tuple[Ref, ...]
) -> None:
    """Find the nodes that are reached twice. Symbols and computed values have no identity."""
    values = node[2]
    for position in node[3]:
        ref = values[position]
        if type(ref) is not Ref:
            _count(ref, bindings, is_shared, computing)  # type: ignore[arg-type]
            continue
        value = bindings.get(ref, ANY)
        while type(value) is Ref:
            ref, value = value, bindings.get(value, ANY)
        if type(value) is Type:
            is_shared[ref] = ref in is_shared and not value._final
        elif type(value) is not tuple:
            is_shared[ref] = False
        elif isinstance(value[0], Form):
            if ref in computing:
                raise Mismatch(ANY, value)
            # A second visit shows that its variables are shared. More could take exponential time.
            visit = (ref, "again") if ref in is_shared else ref
            if visit not in is_shared:
                is_shared[visit] = False
                _count(value, bindings, is_shared, (*computing, ref))
        elif ref in is_shared:
            is_shared[ref] = True
        else:
            is_shared[ref] = False
            _count(value, bindings, is_shared, ())


def _copy(
    node: Node,
    bindings: Bindings,
    is_shared: dict[object, bool],
    numbers: dict[Ref, Ref],
    shared: list[Term],
) -> Node:
    sort, shape, old, open_positions = node
    values = list(old)
    still_open = []
    for position in open_positions:
        value = old[position]
        ref = None
        while type(value) is Ref:
            ref, value = value, bindings.get(value, ANY)
        if ref is not None and is_shared[ref]:
            number = numbers.get(ref)
            if number is None:
                number = numbers[ref] = numbered_ref(len(shared))
                shared.append(value)
                if type(value) is tuple and value[3]:
                    shared[number.number] = _copy(value, bindings, is_shared, numbers, shared)
            value = number
            still_open.append(position)
        elif type(value) is tuple and value[3]:
            value = _copy(value, bindings, is_shared, numbers, shared)
            if value[3]:
                still_open.append(position)
        values[position] = value
    if isinstance(sort, Form):
        return sort.apply(values)
    return (sort, shape, tuple(values), tuple(still_open))
