"""Wu, Pan and Yang's regularized Newton method for min f(Ax) + λ Σ|x_i|^q, transcribed.

Build a `Problem` from a matrix and a loss, and pass it to `solve`; `help(hpgsrn.solve)` has an
example. `iterate` yields every quantity of every step.

The names exported here are the public surface; the subpackages are internal.
"""

from .method.iteration import iterate
from .method.parameters import Parameters
from .method.proximal import prox
from .method.step import NewtonStep, Step
from .method.step_size import barzilai_borwein
from .model.losses import LeastSquares, Logistic, Loss
from .model.model_loss import ModelLoss
from .model.problem import Problem
from .model.smooth_loss import SmoothLoss
from .outcomes import InputError, SolverWarning, Status
from .section5.driver import Progress, Result, solve

__all__ = [
    "InputError",
    "LeastSquares",
    "Logistic",
    "Loss",
    "ModelLoss",
    "NewtonStep",
    "Parameters",
    "Problem",
    "Progress",
    "Result",
    "SmoothLoss",
    "SolverWarning",
    "Status",
    "Step",
    "barzilai_borwein",
    "iterate",
    "prox",
    "solve",
]
