"""Calling CasADi on NumPy's own memory. Its usual conversions cost more than a rollout does."""

from typing import Any, TypeAlias

import numpy as np

from vaarweg.nautical.geometry import Floats

Value: TypeAlias = Any  # a number, an array or a CasADi symbol: the model and costs serve all three


class Compiled:
    def __init__(self, function: Any) -> None:
        self._buffer, self._run = function.buffer()
        self._inputs = {
            name: np.full(function.nnz_in(name), function.default_in(i))
            for i, name in enumerate(function.name_in())
        }
        self._outputs = [np.zeros(function.nnz_out(i)) for i in range(function.n_out())]
        for i, array in enumerate(self._inputs.values()):
            self._buffer.set_arg(i, array.data)
        for i, array in enumerate(self._outputs):
            self._buffer.set_res(i, array.data)

    def __call__(self, **inputs: Floats) -> Floats:
        """The function's first output."""
        for name, array in inputs.items():
            self._inputs[name][:] = array.ravel()
        self._run()
        return self._outputs[0].copy()

    def stats(self) -> dict[str, Any]:
        return dict(self._buffer.stats())
