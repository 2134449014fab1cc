"""``qapmodels evaluate``"""

from pathlib import Path
from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import naming
from qapmodels.cli.groups import with_groups
from qapmodels.cli.output import JsonFlag, show, show_json
from qapmodels.cli.own_models import MilpCommand, OwnModels, XPattern
from qapmodels.cli.source import Source
from qapmodels.io.formats import format_of
from qapmodels.solvers.results.result import layout_keys
from qapmodels.views.sentences import describe_layout
from qapmodels.views.terminal import table


@with_groups
def evaluate(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="[FILE] SOLUTION",
            help="The instance, and a .sln, .json, .tour, table, floor plan or solver's file.",
        ),
    ],
    *,
    source: Source,
    milp: Annotated[
        str | None,
        typer.Option(metavar="MODEL", help="Your own model, if a solver's file is its solution."),
    ] = None,
    milp_command: MilpCommand = None,
    x: XPattern = None,
    as_json: JsonFlag = False,
) -> None:
    """Cost an assignment, and list the rules that it breaks."""
    problem, solution = source.load_with(paths, "solution")
    variables = x
    if milp or milp_command:
        model = qm.build_model(problem, OwnModels(x).milp(milp, milp_command))
        variables = model.intake.x if hasattr(model, "intake") else None
    assignment = qm.read_solution(problem, solution, x=variables)
    with naming(solution):
        objective = qm.evaluate(problem, assignment)
    if as_json:
        show_json(
            {
                "objective": objective,
                "assignment": problem.named(assignment),
                "broken": qm.broken_rules(problem, assignment),
                **layout_keys(problem, assignment),
            }
        )
    else:
        show(f"{'Value' if problem.maximize else 'Cost'}: {shown(objective)}")
        for line in describe_layout(problem, assignment):
            show(line)
        if format_of(solution) == "solver":  # its symbols tell the user nothing
            show(table(["Facility", "Location"], problem.named(assignment).items(), []))
