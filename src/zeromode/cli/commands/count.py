"""Count the models of a formula, exactly.

The file's own lines say whether the count is weighted or projected, unless --task does.
The result is printed as the Model Counting Competition asks.
"""

from zeromode.cli.options import ENGINE, INPUT, JSON, LIMITS
from zeromode.cli.session import Session
from zeromode.counting import count_formula
from zeromode.formats.report import competition_lines, json_object

OPTIONS = (*INPUT, ENGINE, JSON, *LIMITS)


def run(session: Session) -> int:
    formula = session.read()
    session.phase("counting")
    result = count_formula(formula, session.arguments.engine, session.budget)
    if session.arguments.json:
        session.print(json_object(result))
    else:
        remarks = "".join(f"c o {remark}\n" for remark in session.budget.remarks)
        session.print(remarks + competition_lines(result))
    return 0
