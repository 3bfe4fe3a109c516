"""pandas, imported on first use: that takes longer than checking many a file.

A module that takes `pd` from here must keep its annotations unevaluated.
"""

import sys
from typing import TYPE_CHECKING, Any

__all__ = ["is_frame", "pd"]

if TYPE_CHECKING:
    import pandas as pd
else:

    class _Pandas:
        def __getattr__(self, name: str) -> Any:
            if name.startswith("__"):  # Tools that inspect a module ask for these.
                raise AttributeError(name)
            import pandas

            return getattr(pandas, name)

    pd = _Pandas()


def is_frame(data: object) -> bool:
    return "pandas" in sys.modules and isinstance(data, pd.DataFrame)
