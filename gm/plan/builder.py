"""Writes a function of the loop IR statement by statement."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from gm.plan import ir
from gm.plan.ir import INT, VOID, Expr, Operand, Signature, Stmt, Type, Var, operand
from gm.plan.liveness import without_unused


class Builder:
    def __init__(
        self,
        name: str,
        returns: Type = VOID,
        names: Counter[str] | None = None,
        /,
        **parameters: Type,
    ) -> None:
        """Builders that share `names` never give two variables the same one."""
        self.signature = Signature(name, tuple(parameters.items()), returns, "function")
        self.parameters = [Var(type_, key) for key, type_ in parameters.items()]
        self._names = Counter[str]() if names is None else names
        self._names.update(parameters.keys())
        self._prologue: dict[str, ir.Let] = {}
        self._blocks: list[list[Stmt]] = [[]]

    def finish(self) -> ir.Function:
        return ir.Function(self.signature, without_unused(self.body()))

    def body(self) -> ir.Block:
        return (*self._prologue.values(), *self._blocks[0])

    def add(self, statement: Stmt) -> None:
        self._blocks[-1].append(statement)

    def fresh(self, name: str, type_: Type = INT) -> Var:
        uses = self._names[name] = self._names.get(name, 0) + 1
        return Var(type_, name if uses == 1 else f"{name}_{uses}")

    def variable(self, name: str, value: Operand, type_: Type = INT) -> Var:
        """A variable that may be assigned again."""
        start = value if isinstance(value, Expr) else operand(value, type_)
        var = self.fresh(name, start.type)
        self.add(ir.Let(var, start))
        return var

    def let(self, name: str, value: Expr) -> Expr:
        """A name for a value, unless it is as short as a name already."""
        return value if isinstance(value, Var | ir.Const) else self.variable(name, value)

    def once(self, name: str, value: Expr) -> Var:
        """A value computed at the top of the function, however often it is asked for."""
        if name not in self._prologue:
            self._prologue[name] = ir.Let(self.fresh(name, value.type), value)
        return self._prologue[name].var

    def computed_once(self, name: str) -> Var | None:
        return self._prologue[name].var if name in self._prologue else None

    def array(self, name: str, type_: Type, length: int) -> Var:
        var = self.fresh(name, type_)
        self.add(ir.Array(var, length))
        return var

    def assign(self, var: Var, value: Operand) -> None:
        self.add(ir.Assign(var, operand(value, var.type)))

    def store(self, array: Expr, index: Operand, value: Operand) -> None:
        self.add(ir.Store(array, operand(index, INT), operand(value, array[index].type)))

    def increase(self, array: Expr, index: Operand, value: Operand) -> None:
        self.store(array, index, array[index] + value)

    def raise_to(self, word: Expr, least: Expr) -> None:
        self.store(word, 0, ir.select(word[0] < least, least, word[0]))

    def do(self, call: ir.Call) -> None:
        self.add(ir.Do(call))

    def returns(self, value: Expr) -> None:
        self.add(ir.Return(value))

    def leave_if(self, condition: Expr, how: ir.Jump | ir.Return) -> None:
        self.add(ir.If(condition, (how,)))

    def when(self, condition: Expr) -> AbstractContextManager[None]:
        return self._nested(lambda body: ir.If(condition, body))

    def otherwise(self) -> AbstractContextManager[None]:
        """Follows a `when` directly."""
        test = self._blocks[-1].pop()
        assert isinstance(test, ir.If)
        return self._nested(lambda body: ir.If(test.condition, test.body, body))

    def repeat_while(self, condition: Expr) -> AbstractContextManager[None]:
        return self._nested(lambda body: ir.While(condition, body))

    @contextmanager
    def loop(self, name: str, begin: Operand, end: Operand) -> Iterator[Var]:
        var = self.fresh(name)
        with self._nested(lambda body: ir.For(var, operand(begin, INT), operand(end, INT), body)):
            yield var

    @contextmanager
    def _nested(self, make: Callable[[ir.Block], Stmt]) -> Iterator[None]:
        self._blocks.append([])
        yield
        body = tuple(self._blocks.pop())
        self.add(make(body))
