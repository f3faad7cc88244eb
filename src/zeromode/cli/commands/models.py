"""List the models, each once.

Each is printed on a line, as literals ended by 0. Weights play no part. With a projection, they are
the assignments to the shown variables that extend to a model.
"""

from zeromode.cli.options import ASSUME, LIMITS, QUERY_INPUT, Option, whole_number
from zeromode.cli.session import Session, tell

OPTIONS = (
    *QUERY_INPUT,
    Option("--limit", "stop after so many", metavar="K", convert=whole_number),
    ASSUME,
    *LIMITS,
)


def run(session: Session) -> int:
    from zeromode.cli.querying import compiled_input, write_models

    limit = session.arguments.limit
    compiled, assumed = compiled_input(session)
    if not write_models(session, compiled.models(limit, assumed, session.budget)) and limit != 0:
        tell(f"there is nothing to list: {compiled.why_zero(assumed, session.budget)}")
    return 0
