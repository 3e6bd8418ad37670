"""Another computer on this one: every dense `@` sums its terms in another order.

    HPGSRN_ROUNDING=1 PYTHONPATH=tests/rounding pytest tests/oracle

Each positive number picks one order. `a @ b` is rewritten as the project's packages are imported
and as the ports of tests/oracle/zoo.py are built, in subprocesses too. No error is invented: exact
sums stay exact, and a run repeats bit for bit. Numba's kernels, LAPACK, sparse products and the
tests' own products are left as they are.
"""

import ast
import builtins
import os
import sys
from functools import cache, partial
from importlib.machinery import PathFinder, SourceFileLoader

PACKAGES = {"hpgsrn", "hpgsrn_checks", "hpgsrn_command", "hpgsrn_fast", "hpgsrn_readers"}
ZOO = "tests.oracle.zoo"
NUMBA_DECORATORS = {"kernel", "subroutine", "inlined"}
PRODUCT = "_reordered_product"


def install(seed):
    setattr(builtins, PRODUCT, partial(product, seed))
    sys.meta_path.insert(0, Finder)
    # A subprocess must find this folder from any working directory.
    folders = os.environ["PYTHONPATH"].split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, folders))


def product(seed, a, b):
    if not (is_dense(a) and is_dense(b) and a.shape[-1] == len(b)):
        return a @ b
    order = permutation(seed, len(b))
    return a[..., order] @ b[order]


def is_dense(operand):
    import numpy as np  # Not at start-up: some tests look at what an import loads.

    return type(operand) is np.ndarray and operand.dtype.kind == "f" and operand.ndim in (1, 2)


@cache
def permutation(seed, size):
    import numpy as np

    return np.random.RandomState([seed, size]).permutation(size)


class Rewriter(ast.NodeTransformer):
    """Turns `a @ b` into a call of `product`."""

    def visit_FunctionDef(self, node):
        is_compiled = any(ast.unparse(each) in NUMBA_DECORATORS for each in node.decorator_list)
        return node if is_compiled else self.generic_visit(node)

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not isinstance(node.op, ast.MatMult):
            return node
        call = ast.Call(ast.Name(PRODUCT, ast.Load()), [node.left, node.right], [])
        return ast.fix_missing_locations(ast.copy_location(call, node))


def rewritten(source, path):
    return compile(Rewriter().visit(ast.parse(source)), path, "exec")


def exec_rewritten(source, namespace):
    exec(rewritten(source, "<port>"), namespace)


class Loader(SourceFileLoader):
    def get_code(self, name):
        """Rewritten code is never cached, so that an ordinary run cannot pick it up."""
        source = self.get_data(self.path)
        return rewritten(source, self.path) if b"@ " in source else super().get_code(name)

    def exec_module(self, module):
        if module.__name__ == ZOO:  # It builds each port from text.
            module.exec = exec_rewritten
        super().exec_module(module)


class Finder:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name != ZOO and name.partition(".")[0] not in PACKAGES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = Loader(name, spec.origin)
        return spec
