"""Small changes to a module's source, and how to swap one into a running process.

mutmut leaves out constants, properties and dataclasses, which hold most of Section 5's choices.
"""

import ast
import copy
import sys
from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass
from types import FunctionType, ModuleType
from typing import Any

_OPERATORS: dict[type, type] = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult},
    **{ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt},
    **{ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Is: ast.IsNot, ast.IsNot: ast.Is},
}
_NAMES = {"min": "max", "max": "min", "any": "all", "all": "any", "abs": "positive"}
_NAMES |= {"minimum": "maximum", "maximum": "minimum", "norm": "norm_inf", "norm_inf": "norm"}
_NOT_CODE = ("annotation", "returns", "decorator_list", "exc")


@dataclass(frozen=True)
class Mutant:
    scope: str
    """The function or class that it is in."""
    lines: range
    """Those of its statement."""
    old: ast.AST
    new: ast.AST
    description: str


def _changes(node: ast.AST) -> Iterator[ast.AST]:
    def having(**fields: Any) -> ast.AST:
        changed = copy.copy(node)
        vars(changed).update(fields)
        return changed

    match node:
        case ast.Constant(value=bool(truth)):
            yield ast.Constant(not truth)
        case ast.Constant(value=int() | float() as number):
            yield ast.Constant(number + 1 if isinstance(number, int) else 2 * number or 1)
        case ast.BinOp(left=left, op=op, right=right) if not isinstance(op, ast.BitOr):
            if type(op) in _OPERATORS:
                yield having(op=_OPERATORS[type(op)]())
            yield from (left, right) if isinstance(op, ast.Add | ast.Mult | ast.MatMult) else [left]
            # Of our quotients, only an inner product over something can be negative.
            if isinstance(op, ast.Div) and isinstance(getattr(left, "op", None), ast.MatMult):
                yield ast.Call(ast.Name("abs", ast.Load()), [copy.copy(node)], [])
        case ast.AugAssign(op=op) if type(op) in _OPERATORS:
            yield having(op=_OPERATORS[type(op)]())
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                if type(op) in _OPERATORS:
                    yield having(ops=[*ops[:i], _OPERATORS[type(op)](), *ops[i + 1 :]])
        case ast.BoolOp(values=values):
            yield from values
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.If() | ast.While():
            yield having(test=ast.Constant(False))
        case ast.UnaryOp(operand=operand) | ast.Call(func=ast.Name(id="abs"), args=[operand]):
            yield operand
        case ast.Name(id=name, ctx=ast.Load()) if name in _NAMES and name != "abs":
            yield having(id=_NAMES[name])
        case ast.Attribute(attr=name) if name in _NAMES and "norm" not in name:
            yield having(attr=_NAMES[name])
        case ast.Expr(value=ast.Call()):
            yield ast.Pass()


def mutants(node: ast.AST, scope: str = "", statement: Any = None) -> Iterator[Mutant]:
    """Every change under a node, but for annotations and the wording of errors."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        scope = f"{scope}.{node.name}".lstrip(".")
    statement = node if isinstance(node, ast.stmt) else statement
    for new in _changes(node):
        text = ast.unparse(statement).splitlines()[0]
        changed = ast.unparse(_replaced(statement, node, new)).splitlines()[0]
        last = statement.body[0].lineno - 1 if hasattr(statement, "body") else statement.end_lineno
        if changed != text:
            yield Mutant(
                scope, range(statement.lineno, last + 1), node, new, f"{text}  →  {changed}"
            )
    for name, value in ast.iter_fields(node):
        for child in () if name in _NOT_CODE else value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                yield from mutants(child, scope, statement)


def _replaced(tree: Any, old: ast.AST, new: ast.AST) -> Any:
    return ast.fix_missing_locations(copy.deepcopy(tree, {id(old): new}))


def install(module: ModuleType, tree: ast.Module, mutant: Mutant) -> None:
    """Swap the code inside the module's functions, so that it reaches all who imported them."""
    fresh = {"__name__": module.__name__, "__package__": module.__package__}
    exec(compile(_replaced(tree, mutant.old, mutant.new), str(module.__file__), "exec"), fresh)
    _overwrite(module, fresh, module.__name__)


def _overwrite(holder: Any, fresh: Any, home: str) -> None:
    for name, old in list(vars(holder).items()):
        new = fresh.get(name, old)
        if isinstance(old, int | float | tuple | list) and not name.startswith("__") and old != new:
            importers = [m for key, m in sys.modules.items() if key.startswith("hpgsrn.")]
            for each in (holder, *(m for m in importers if vars(m).get(name) is old)):
                setattr(each, name, new)
        elif isinstance(old, type) and old.__module__ == home:
            _overwrite(old, vars(new), home)
        elif is_dataclass(old) and type(old).__module__ == home:
            vars(old).update(vars(new))
        getattr(old, "cache_clear", lambda: None)()
        for wrapper in ("fget", "func", "__func__", "__wrapped__"):
            old, new = getattr(old, wrapper, old), getattr(new, wrapper, new)
        if isinstance(old, FunctionType) and old.__module__ == home:
            old.__code__, old.__defaults__ = new.__code__, new.__defaults__
            old.__kwdefaults__ = new.__kwdefaults__
