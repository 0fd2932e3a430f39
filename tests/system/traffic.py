"""What the busiest rank of a real run sends in a step, and what the model says of it."""

import json
import tomllib

import numpy as np

from harness import BUILD, Product, launcher, set_flags
from slipline.scale.model import Model, Network, Scheme, Work
from slipline.scale.study import cells_of

MULTIGRID = ["--", "-poisson_pc_type", "hypre"]


class Counted(Product):
    """Its runs on several ranks are counted by tests/traffic/counter.cpp."""

    def command(self, *words, ranks=1, **how):
        preload = (
            ["env", f"LD_PRELOAD={BUILD / 'tests/libtraffic_counter.so'}"] if ranks > 1 else []
        )
        return [*launcher(ranks), *preload, *super().command(*words, **how)]

    def counts(self, ranks):
        each = [json.loads((self.folder / f"traffic_{k}.json").read_text()) for k in range(ranks)]
        return np.max([[n["messages"], n["bytes"], n["reductions"]] for n in each], axis=0).tolist()

    def modelled(self, case, sets, ranks, multigrid=False):
        """The counts, and the process grid."""
        case = tomllib.loads(self.call("check", case, *set_flags(sets)).stdout)
        scheme = Scheme.of(case, 0.1)
        model = Model(scheme, Work(1, direct=1 if scheme.form else 0), Network(1, 1))
        sent = model.traffic(*cells_of(case), ranks, multigrid)
        blocks = model.blocks(*cells_of(case), ranks, multigrid)
        return [sent.messages, 8 * sent.doubles, sent.reductions], list(blocks.ranks)
