"""The problem, the plan and the check between them: no solvers and no spreadsheets."""
