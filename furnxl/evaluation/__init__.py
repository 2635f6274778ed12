"""What given runs do and cost, and whether they keep the rules. It imports no solver.

sequence     changeovers, hours, stock and costs of the lines' runs
shop_ledger  stock, hires, revenue and costs of the shop's work
delivery     which runs serve which orders
waiting      whose the holding and backorder costs are
materials    what they use of all that is bought, and `purchases` what to order
forecast     how much of it they serve, behind the real orders
as_demanded  the plain sequence that a plan is measured against
differences  how two plans compare, where either is not proved
check/       every rule, stated again
warnings/    input that is sound, but probably not what was meant
"""
