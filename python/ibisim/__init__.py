"""ibisim, the signal-integrity simulator, from Python.

    result = ibisim.run("link.sp", params={"series": 33})
    plt.plot(result.time, result["v(rx)"])
    print(result.verdict)

The manual is docs/python.md.
"""
from ._decks import Deck, run, sweep
from ._library import VERSION as __version__
from ._links import Link, link
from ._messages import Cancelled, Error, InputError, Message, RunError, SimulationWarning
from ._results import Result, Sweep
from ._tables import Table
from ._verdicts import Check, Eye, Verdict

__all__ = ["Cancelled", "Check", "Deck", "Error", "Eye", "InputError", "Link", "Message", "Result", "RunError",
           "SimulationWarning", "Sweep", "Table", "Verdict", "__version__", "link", "run", "sweep"]
