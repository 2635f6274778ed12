"""The door to a workbook that is open in Excel: the ribbon, the formulas and the add-in."""
