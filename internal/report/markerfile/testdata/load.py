"""Prints what KLayout finds in a report database. Run it as: klayout -b -rd path=FILE -r load.py"""

import pya

path: str  # set by -rd

database = pya.ReportDatabase("")
database.load(path)
print(database.top_cell_name)
for item in database.each_item():
    values = [value.string() if value.is_string() else str(value.box()) for value in item.each_value()]
    print(database.cell_by_id(item.cell_id()).name(), database.category_by_id(item.category_id()).path(), *values, sep=" | ")
