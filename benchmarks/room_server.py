"""The dashboard, with a line in its log for each scenario that it simulates."""

import os
from typing import Any

from fishmodels.cli import main
from fishmodels.species import all_species


def logged(simulate: Any) -> Any:
    def logging(species: Any, setting: Any, **keys: Any) -> Any:
        os.write(1, f"simulating {species.key}-{setting.digest}\n".encode())
        return simulate(species, setting, **keys)

    return logging


if __name__ == "__main__":
    kinds: list[Any] = [type(species) for species in all_species().values()]
    for kind in kinds:
        kind.simulate = logged(kind.simulate)
    main()
