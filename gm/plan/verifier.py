"""What a valid program of the loop IR is. Backends rely on these rules, and check none of them.

The rules for functions and statements are here, and those for expressions in `typecheck`.
"""

from gm.plan import ir, primitives
from gm.plan.ir import BOOL, INT, VOID, WORDS, Signature
from gm.plan.liveness import free_variables
from gm.plan.printing import signature_text, statement_text
from gm.plan.typecheck import (
    InvalidProgram,
    TypeChecker,
    check_name,
    element_of,
    require,
    sort_of,
    unordered,
)

__all__ = ["InvalidProgram", "verify"]

_ENTRY = Signature("run", (("job", WORDS), ("worker", WORDS)), VOID, "function")
_FORKED = [WORDS, WORDS, WORDS, INT, INT]
_PRIMITIVES = {p.name: p for p in vars(primitives).values() if isinstance(p, Signature)}

_Callees = dict[str, Signature]
# Programs share their routines. They are held here so that their ids stay theirs.
_verified_routines: dict[tuple[int, ...], tuple[tuple[ir.Function, ...], _Callees]] = {}


def verify(program: ir.Program) -> None:
    """Raises `InvalidProgram` at the first broken rule, and names the function and statement."""
    key = tuple(map(id, program.routines))
    if key not in _verified_routines:
        _verified_routines[key] = program.routines, _define(program.routines, _PRIMITIVES)
    _define(program.functions, _verified_routines[key][1])
    if not program.functions or program.functions[-1].signature != _ENTRY:
        last = signature_text(program.functions[-1].signature) if program.functions else "missing"
        raise InvalidProgram(f"the last function is {last}, not the entry {signature_text(_ENTRY)}")


def _define(functions: tuple[ir.Function, ...], known: _Callees) -> _Callees:
    """Verifies the functions in turn, and returns all that can be called after them."""
    callees = dict(known)
    for function in functions:
        _FunctionVerifier(function.signature, TypeChecker(callees)).verify(function.body)
        callees[function.signature.name] = function.signature
    return callees


class _FunctionVerifier:
    def __init__(self, signature: Signature, types: TypeChecker) -> None:
        self._signature, self._types = signature, types
        self._fixed: dict[str, str] = {}
        """The variables that may not be assigned, and what each is."""
        self._loops = 0
        self._at: ir.Stmt | None = None

    def verify(self, body: ir.Block) -> None:
        signature = self._signature
        try:
            check_name(signature.name)
            require(signature.kind == "function", f"a {signature.kind} has no body in a program")
            for name, type_ in signature.parameters:
                self._declare(ir.Var(type_, name))
            leaves = self._block(body)
            require(leaves or signature.returns == VOID, "a path ends without a return")
            require(signature.name not in self._types.callees, "its name is taken")
        except InvalidProgram as error:
            at = "" if self._at is None else f", at `{_shown(self._at)}`"
            raise InvalidProgram(f"in {signature.name}{at}: {error}") from None

    def _declare(self, var: ir.Var) -> None:
        check_name(var.name)
        sort_of(var.type)
        if var.name in self._types.variables:
            raise InvalidProgram(f"{var.name} is declared already")
        self._types.variables[var.name] = var.type

    def _block(self, block: ir.Block) -> bool:
        """Tells whether every path leaves the block by a jump or a return."""
        require(isinstance(block, tuple), "a block must be a tuple")
        variables, leaves = self._types.variables, False
        declared, outer = len(variables), (self._at, self._fixed)
        for statement in block:
            self._at = statement
            require(not leaves, "no path reaches this statement")
            leaves = self._statement(statement)
        while len(variables) > declared:
            variables.popitem()
        self._at, self._fixed = outer
        return leaves

    def _statement(self, s: ir.Stmt) -> bool:
        check = self._types.check
        match s:
            case ir.Let():
                check(s.value, s.var.type)
                self._declare(s.var)
            case ir.If():
                check(s.condition, BOOL)
                return self._block(s.body) & self._block(s.otherwise)
            case ir.Jump():
                require(s.to in ("break", "continue"), "a jump is a break or a continue")
                require(self._loops, "a jump must be inside a loop")
                return True
            case ir.Store():
                place = check(s.array, s.array.type) + check(s.index, INT)
                unordered(place + check(s.value, element_of(s.array)))
            case ir.Assign():
                check(s.var, s.var.type)
                check(s.value, s.var.type)
                if what := self._fixed.get(s.var.name):
                    raise InvalidProgram(f"{s.var.name} is {what}, and may not be assigned")
            case ir.Do():
                require(isinstance(s.call, ir.Call), "only a call can stand as a statement")
                self._types.call(s.call)
            case ir.Array():
                self._declare(s.var)
                require(sort_of(element_of(s.var)) != "wide", "the stack holds no wide array")
                require(isinstance(s.length, int) and s.length > 0, "the length must be positive")
                self._fixed = self._fixed | {s.var.name: "an array"}
            case ir.For():
                self._for(s)
            case ir.While():
                check(s.condition, BOOL)
                self._loop_body(s.body)
            case ir.Return():
                if s.value is None:
                    require(self._signature.returns == VOID, "the function must return a value")
                else:
                    check(s.value, self._signature.returns)
                return True
            case ir.Fork():
                self._fork(s)
            case _:
                raise InvalidProgram("this is no statement of the IR")
        return False

    def _for(self, loop: ir.For) -> None:
        require(loop.var.type == INT, "a loop's variable must be a u64")
        self._types.check(loop.begin, INT)
        # A backend may evaluate the end once, or before every turn.
        require(not self._types.check(loop.end, INT), "the end of a loop must have no effect")
        reads = {var.name: "read by a loop's end" for var in free_variables((ir.Return(loop.end),))}
        outer, self._fixed = self._fixed, self._fixed | reads | {loop.var.name: "a loop's variable"}
        self._declare(loop.var)
        self._loop_body(loop.body)
        del self._types.variables[loop.var.name]
        self._fixed = outer

    def _loop_body(self, body: ir.Block) -> None:
        self._loops += 1
        self._block(body)
        self._loops -= 1

    def _fork(self, fork: ir.Fork) -> None:
        takes = [type_ for _, type_ in fork.body.parameters]
        require(
            (fork.body.kind, takes, fork.body.returns) == ("function", _FORKED, VOID),
            "a fork's body is a function of (job, worker, captured, begin, end), with no result",
        )
        arguments = fork.job, fork.worker, fork.captured, fork.begin, fork.end
        self._types.call(ir.Call(VOID, fork.body, arguments))
        effects = self._types.check(fork.worthwhile, BOOL)
        require(not effects, "a fork's condition may be skipped, so it must have no effect")


def _shown(statement: ir.Stmt) -> str:
    try:
        return statement_text(statement)
    except TypeError:  # it holds something that is no node
        return f"{statement!r:.200}"
